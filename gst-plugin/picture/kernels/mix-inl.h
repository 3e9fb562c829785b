// SPDX-License-Identifier: LGPL-2.1-or-later
// The colour matrix on vectors of samples. It is compiled once for each instruction set.
#if defined(LVDS_MIX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LVDS_MIX_INL_H
#undef LVDS_MIX_INL_H
#else
#define LVDS_MIX_INL_H
#endif

#include "picture/kernels/colour.h"
#include "simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

#if LVDS_NEON
using Sums = Halves;
#else
struct Sums {
  I32 low;
  I32 high;
};
#endif

// Row `C` of the matrix, without its offset.
template <size_t C, bool Sparse>
struct MatrixRow {
  static constexpr bool kTakesSecond = !Sparse || C != 0;
  static constexpr bool kTakesThird = !Sparse || C != 2;

#if LVDS_NEON
  explicit MatrixRow(const LevelMatrix& matrix)
      : factors{matrix.factors[C][0], matrix.factors[C][1], matrix.factors[C][2], 0} {}

  [[nodiscard]] HWY_INLINE Sums sums(I16 a, I16 b, I16 c) const {
    Sums total = times<0>(a, factors);
    if (kTakesSecond) total = plus_times<1>(total, b, factors);
    return kTakesThird ? plus_times<2>(total, c, factors) : total;
  }

  int16x4_t factors;
#else
  explicit MatrixRow(const LevelMatrix& matrix)
      : with_second(pair_of(matrix.factors[C][0], matrix.factors[C][1])),
        with_third(pair_of(kTakesSecond ? 0 : matrix.factors[C][0], matrix.factors[C][2])) {}

  [[nodiscard]] HWY_INLINE I32 sum(I16 ab, I16 ac) const {
    if (!kTakesSecond) return multiply_pairs(ac, with_third);
    if (!kTakesThird) return multiply_pairs(ab, with_second);
    return hn::Add(multiply_pairs(ab, with_second), multiply_pairs(ac, with_third));
  }
  [[nodiscard]] HWY_INLINE Sums sums(I16 a, I16 b, I16 c) const {
    return {sum(hn::InterleaveLower(i16, a, b), hn::InterleaveLower(i16, a, c)),
            sum(hn::InterleaveUpper(i16, a, b), hn::InterleaveUpper(i16, a, c))};
  }

  I16 with_second;
  I16 with_third;
#endif
};

template <bool Sparse>
struct Mixer {
  Mixer(const LevelMatrix& matrix, int rounding)
      : red(matrix),
        green(matrix),
        blue(matrix),
        offsets{hn::Set(i32, matrix.offsets[0] + rounding),
                hn::Set(i32, matrix.offsets[1] + rounding),
                hn::Set(i32, matrix.offsets[2] + rounding)} {}

  // R, G and B, each as `finish` makes it of its sums and its offset.
  template <typename Finish>
  [[nodiscard]] HWY_INLINE std::array<I16, 3> mix(const std::array<I16, 3>& samples,
                                                  const Finish& finish) const {
    const auto& [a, b, c] = samples;
    return {finish(red.sums(a, b, c), offsets[0]), finish(green.sums(a, b, c), offsets[1]),
            finish(blue.sums(a, b, c), offsets[2])};
  }

  MatrixRow<0, Sparse> red;
  MatrixRow<1, Sparse> green;
  MatrixRow<2, Sparse> blue;
  std::array<I32, 3> offsets;
};

// `samples_at(x)` gives a vector of each component.
template <bool Sparse, typename Samples>
HWY_INLINE void mix_to_bytes(const LevelMatrix& matrix, const Samples& samples_at, size_t count,
                             BytePlanes out) {
  constexpr int kShift = kMatrixShift + kWorkBits - 8;
  const Mixer<Sparse> mixer(matrix, 1 << (kShift - 1));
  // NEON adds and takes the upper 16 bits in one step, and shifts as it narrows again.
  constexpr int kLastShift = LVDS_NEON ? kShift - 16 : 0;
  const auto level = [](Sums sums, I32 offset) HWY_ATTR {
#if LVDS_NEON
    return top_of_sum(sums, offset.raw);
#else
    return narrowed(hn::ShiftRight<kShift>(hn::Add(sums.low, offset)),
                    hn::ShiftRight<kShift>(hn::Add(sums.high, offset)));
#endif
  };
  for (size_t x = 0; x < count; x += kBytes) {
    const std::array<I16, 3> lower = mixer.mix(samples_at(x), level);
    const std::array<I16, 3> upper = mixer.mix(samples_at(x + kShorts), level);
    store_halves<kLastShift>(lower[0], upper[0], out[0] + x);
    store_halves<kLastShift>(lower[1], upper[1], out[1] + x);
    store_halves<kLastShift>(lower[2], upper[2], out[2] + x);
  }
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
