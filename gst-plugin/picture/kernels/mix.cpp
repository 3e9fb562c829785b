// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/kernels/colour.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/mix.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "picture/kernels/mix-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

HWY_INLINE std::array<I16, 3> load_samples(const Planes& in, size_t x) {
  return {hn::Load(i16, in[0] + x), hn::Load(i16, in[1] + x), hn::Load(i16, in[2] + x)};
}

template <bool Sparse>
void mix_levels(const LevelMatrix& matrix, Planes in, size_t count, Planes out,
                Destination destination) {
  const Mixer<Sparse> mixer(matrix, 0);
  const I16 full = set16(matrix.full);
  const int shift = matrix.shift;
  const auto level = [&](Sums sums, I32 offset) HWY_ATTR {
#if LVDS_NEON
    if constexpr (Sparse) {
      const uint16x8_t above_0 = held_shorts<kMatrixShift>(vaddq_s32(sums.low, offset.raw),
                                                           vaddq_s32(sums.high, offset.raw));
      return hn::BitCast(i16, hn::Min(U16(above_0), hn::BitCast(u16, full)));
    }
#endif
    return clamp16(narrowed(hn::ShiftRightSame(hn::Add(I32{sums.low}, offset), shift),
                            hn::ShiftRightSame(hn::Add(I32{sums.high}, offset), shift)),
                   full);
  };
  for (size_t x = 0; x < count; x += kShorts) {
    destination.prefetch(x, kShorts);
    const std::array<I16, 3> levels = mixer.mix(load_samples(in, x), level);
    hn::StoreU(levels[0], i16, out[0] + x);
    hn::StoreU(levels[1], i16, out[1] + x);
    hn::StoreU(levels[2], i16, out[2] + x);
  }
}

void ApplyMatrix(const LevelMatrix& matrix, const Planes& samples, size_t count,
                 const Planes& planes, Destination destination) {
  const auto mix =
      matrix.sparse() && matrix.shift == kMatrixShift ? mix_levels<true> : mix_levels<false>;
  mix(matrix, samples, count, planes, destination);
}

template <bool Sparse>
void mix_bytes(const LevelMatrix& matrix, Planes in, size_t count, BytePlanes out) {
  mix_to_bytes<Sparse>(
      matrix, [&](size_t x) HWY_ATTR { return load_samples(in, x); }, count, out);
}

void MatrixToBytes(const LevelMatrix& matrix, const Planes& samples, size_t count,
                   const BytePlanes& out) {
  const auto mix = matrix.sparse() ? mix_bytes<true> : mix_bytes<false>;
  mix(matrix, samples, count, out);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(ApplyMatrix);
HWY_EXPORT(MatrixToBytes);

void apply_matrix(const LevelMatrix& matrix, const Planes& samples, size_t count,
                  const Planes& planes, Destination destination) {
  HWY_DYNAMIC_DISPATCH(ApplyMatrix)(matrix, samples, count, planes, destination);
}

void matrix_to_bytes(const LevelMatrix& matrix, const Planes& samples, size_t count,
                     const BytePlanes& out) {
  HWY_DYNAMIC_DISPATCH(MatrixToBytes)(matrix, samples, count, out);
}

}  // namespace lvds
#endif
