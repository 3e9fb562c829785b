// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/kernels/colour.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/yuv_levels.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// Even and odd pixels are worked on apart, so that each chroma term serves two. The samples are not
// raised to 14 bits; the offsets and the shift are lowered instead, which gives the same levels.
template <int Bits, bool Paired>
struct LevelConverter {
  static constexpr int kRaise = kWorkBits - Bits;
  static constexpr int kShift = kMatrixShift - kRaise;
  static constexpr size_t kSize = Bits == 8 ? 1 : 2;

  static HWY_INLINE I16 samples(U16 stored) {
    if (Bits == 8) return hn::BitCast(i16, stored);
    return Paired ? hn::BitCast(i16, hn::ShiftRight<6>(stored))
                  : hn::And(hn::BitCast(i16, stored), set16(0x3FF));
  }

  // Samples as they are stored, one in each lane of `tag`.
  template <class D>
  static HWY_INLINE hn::Vec<D> load(D tag, const uint8_t* from) {
    using Sample = std::conditional_t<Bits == 8, uint8_t, uint16_t>;
    const hn::Rebind<Sample, D> narrow;
    const auto stored =
        hn::BitCast(narrow, hn::LoadU(hn::Repartition<uint8_t, decltype(narrow)>(), from));
    if constexpr (std::is_same_v<Sample, hn::TFromD<D>>) {
      return stored;
    } else {
      return hn::PromoteTo(tag, stored);
    }
  }

#if LVDS_NEON
  static constexpr size_t kStep = 16;
  static constexpr int kGrey = 1 << (Bits - 1);

  // With black taken off the samples, all that is left of the offsets is the rounding.
  explicit LevelConverter(const LevelMatrix& m)
      : chroma_factors{m.factors[0][2], m.factors[1][1], m.factors[1][2], m.factors[2][1]},
        luma_factor(vdup_n_s16(m.factors[0][0])),
        black(m.black >> kRaise),
        full(hn::Set(u16, m.full)) {}

  static HWY_INLINE I16 centred(uint8x8_t stored, int zero) {
    return hn::BitCast(i16, U16(vsubl_u8(stored, vdup_n_u8(zero))));
  }
  static HWY_INLINE I16 centred(uint16x8_t stored, int zero) {
    return hn::Sub(samples(U16(stored)), set16(zero));
  }
  static HWY_INLINE I16 load_centred(const uint8_t* from) {
    if constexpr (Bits == 8) return centred(vld1_u8(from), kGrey);
    return centred(vreinterpretq_u16_u8(vld1q_u8(from)), kGrey);
  }
  static HWY_INLINE Widened load_by_turns(const uint8_t* from, int zero) {
    if constexpr (Bits == 8) {
      const uint8x8x2_t both = vld2_u8(from);
      return {centred(both.val[0], zero), centred(both.val[1], zero)};
    } else {
      const uint16x8x2_t both = vld2q_u16(reinterpret_cast<const uint16_t*>(from));
      return {centred(both.val[0], zero), centred(both.val[1], zero)};
    }
  }

  HWY_INLINE void convert(const uint8_t* y, const uint8_t* u, const uint8_t* v, Planes& out) const {
    const Widened luma = load_by_turns(y, black);
    const Halves even = times<0>(luma.first, luma_factor);
    const Halves odd = times<0>(luma.second, luma_factor);
    const auto store = [&](Halves colour, int16_t*& row) HWY_ATTR {
      const auto level = [&](Halves of) HWY_ATTR {
        return vminq_u16(rounded_held_shorts<kShift>(vaddq_s32(of.low, colour.low),
                                                     vaddq_s32(of.high, colour.high)),
                         full.raw);
      };
      store_by_turns(level(even), level(odd),
                     reinterpret_cast<uint16_t*>(std::exchange(row, row + kStep)));
    };
    const auto [cb, cr] =
        Paired ? load_by_turns(u, kGrey) : Widened{load_centred(u), load_centred(v)};
    store(times<0>(cr, chroma_factors), out[0]);
    store(plus_times<2>(times<1>(cb, chroma_factors), cr, chroma_factors), out[1]);
    store(times<3>(cb, chroma_factors), out[2]);
  }

  int16x4_t chroma_factors;
  int16x4_t luma_factor;
  int black;
  U16 full;
#else
  static constexpr size_t kStep = kShorts;

  explicit LevelConverter(const LevelMatrix& m)
      : even_luma(pair_of(m.factors[0][0], 0)),
        odd_luma(pair_of(0, m.factors[0][0])),
        full(set16(m.full)) {
    for (size_t c = 0; c < 3; ++c) {
      factors[c] = pair_of(m.factors[c][1], m.factors[c][2]);
      offsets[c] = hn::Set(i32, m.offsets[c] >> kRaise);
    }
  }

  HWY_INLINE void convert(const uint8_t* y, const uint8_t* u, const uint8_t* v, Planes& out) const {
    const I16 chroma =
        samples(Paired ? load(u16, u)
                       : hn::BitCast(u16, hn::Or(load(u32, u), hn::ShiftLeft<16>(load(u32, v)))));
    const I16 luma = samples(load(u16, y));
    const I32 even = multiply_pairs(luma, even_luma);
    const I32 odd = multiply_pairs(luma, odd_luma);
    LVDS_UNROLL
    for (size_t c = 0; c < 3; ++c) {
      const I32 colour = hn::Add(multiply_pairs(chroma, factors[c]), offsets[c]);
      const I32 first = hn::ShiftRight<kShift>(hn::Add(even, colour));
      const I32 second = hn::ShiftRight<kShift>(hn::Add(odd, colour));
      const I16 both = narrowed(hn::InterleaveLower(i32, first, second),
                                hn::InterleaveUpper(i32, first, second));
      hn::StoreU(clamp16(both, full), i16, std::exchange(out[c], out[c] + kStep));
    }
  }

  I16 even_luma;
  I16 odd_luma;
  I16 full;
  std::array<I16, 3> factors;
  std::array<I32, 3> offsets;
#endif
};

constexpr size_t kPixelsALine = kLine / 2;

template <int Bits, bool Paired>
HWY_NOINLINE void level_lines(const LevelMatrix& matrix, const YuvRow& row, size_t count,
                              const Planes& planes) {
  Planes out = planes;
  using Converter = LevelConverter<Bits, Paired>;
  const Converter converter(matrix);
  YuvRow in = row;
  for (size_t line = 0; line < count; line += kPixelsALine) {
    LVDS_UNROLL
    for (size_t at = 0; at < kPixelsALine; at += Converter::kStep) {
      converter.convert(in.y, in.u, in.v, out);
      constexpr size_t kLuma = Converter::kSize * Converter::kStep;
      in.y += kLuma;
      in.u += Paired ? kLuma : kLuma / 2;
      if constexpr (!Paired) in.v += kLuma / 2;
    }
    in.destination.prefetch(line, kPixelsALine);
    hwy::Prefetch(in.y + in.y_ahead);
    hwy::Prefetch(in.u + in.chroma_ahead);
    if constexpr (!Paired) hwy::Prefetch(in.v + in.chroma_ahead);
  }
}

void YuvToLevels(const LevelMatrix& matrix, const YuvRow& row, size_t count, const Planes& out) {
  const bool paired = row.v == nullptr;
  const auto convert = row.bits == 8 ? (paired ? level_lines<8, true> : level_lines<8, false>)
                                     : (paired ? level_lines<10, true> : level_lines<10, false>);
  const size_t whole = count / kPixelsALine * kPixelsALine;
  convert(matrix, row, whole, out);
  if (whole == count) return;
  convert(matrix, RowEnd(row, whole, count).row, kPixelsALine,
          {out[0] + whole, out[1] + whole, out[2] + whole});
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(YuvToLevels);

void yuv_to_levels(const LevelMatrix& matrix, const YuvRow& row, size_t count, const Planes& out) {
  HWY_DYNAMIC_DISPATCH(YuvToLevels)(matrix, row, count, out);
}

}  // namespace lvds
#endif
