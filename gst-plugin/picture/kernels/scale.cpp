#include "picture/kernels/scale.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/scale.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// Reads one vector of samples and shifts them up to 15 bits.
template <int WordBytes>
struct SampleLoader {
  explicit SampleLoader(SampleFormat format)
      : shift(format.shift), up(15 - format.bits), mask(set16((1 << format.bits) - 1)) {}

  HWY_INLINE I16 operator()(const uint8_t* from) const {
    if constexpr (WordBytes == 1) {
      return hn::ShiftLeft<7>(hn::PromoteTo(i16, hn::LoadU(half_u8, from)));
    } else if constexpr (WordBytes == 2) {
      return field(hn::ShiftRightSame(load_bytes(u16, from), shift));
    } else {
      const U32 low = hn::ShiftRightSame(load_bytes(u32, from), shift);
      const U32 high = hn::ShiftRightSame(load_bytes(u32, from + kBytes), shift);
      return field(hn::ConcatEven(u16, hn::BitCast(u16, high), hn::BitCast(u16, low)));
    }
  }
  [[nodiscard]] HWY_INLINE I16 field(U16 words) const {
    return hn::ShiftLeftSame(hn::And(hn::BitCast(i16, words), mask), up);
  }

  int shift;
  int up;
  I16 mask;
};

// `Taps` is the number of rows, or 0 where it is known only at run time.
template <int WordBytes, size_t Taps>
void filter_words(const uint8_t* HWY_RESTRICT rows, ptrdiff_t stride, SampleFormat format,
                  std::span<const int16_t> weights, size_t count, int16_t* HWY_RESTRICT out) {
  const SampleLoader<WordBytes> load(format);
  const int16_t* HWY_RESTRICT weight = weights.data();
  const size_t taps = Taps != 0 ? Taps : weights.size();
  // The other rows count by their difference from the first, so rounding leaves flat areas flat.
  const auto filtered = [&](const auto& row_at) HWY_ATTR {
    const I16 first = row_at(0);
    I16 sum = hn::ShiftRight<1>(first);
#pragma GCC unroll 4
    for (size_t tap = 1; tap < taps; ++tap) {
      sum = hn::Add(sum, hn::MulFixedPoint15(hn::Sub(row_at(tap), first), set16(weight[tap])));
    }
    return Taps == 1 || Taps == 2 ? sum : hn::Max(sum, hn::Zero(i16));
  };
  if (count < kShorts) {
    const auto copy_of = [&](size_t tap) HWY_ATTR {
      std::array<uint8_t, 2 * kBytes> copy{};
      std::memcpy(copy.data(), rows + tap * stride, count * WordBytes);
      return load(copy.data());
    };
    return hn::StoreU(filtered(copy_of), i16, out);
  }
  for (size_t next = 0; next < count; next += kShorts) {
    const size_t x = std::min(next, count - kShorts);  // the last vector overlaps the one before
    const uint8_t* top = rows + x * WordBytes;
    hn::StoreU(filtered([&](size_t tap) HWY_ATTR { return load(top + tap * stride); }), i16,
               out + x);
    const uint8_t* row = top + (taps - 1) * stride;
    // Rows are far apart for the CPU's own prefetcher, and the scaler moves on by one or two.
    for (size_t at = 0; at < kShorts * WordBytes; at += 64) {
      hwy::Prefetch(row + stride + at);
      if (Taps != 1) hwy::Prefetch(row + 2 * stride + at);
    }
  }
}

template <int WordBytes>
auto filter_for(size_t taps) {
  constexpr std::array kByTaps{filter_words<WordBytes, 0>, filter_words<WordBytes, 1>,
                               filter_words<WordBytes, 2>, filter_words<WordBytes, 3>};
  return kByTaps[taps < kByTaps.size() ? taps : 0];
}

void FilterRows(const uint8_t* rows, ptrdiff_t stride, SampleFormat format,
                std::span<const int16_t> weights, size_t count, int16_t* out) {
  const auto filter = format.word_bytes == 1   ? filter_for<1>(weights.size())
                      : format.word_bytes == 2 ? filter_for<2>(weights.size())
                                               : filter_for<4>(weights.size());
  filter(rows, stride, format, weights, count, out);
}

void HalveRow(int16_t* row, size_t out_count) {
  for (size_t x = 0; x < out_count; x += kShorts) {
    const U16 low = hn::BitCast(u16, hn::LoadU(i16, row + 2 * x));
    const U16 high = hn::BitCast(u16, hn::LoadU(i16, row + 2 * x + kShorts));
    const U16 mean =
        hn::AverageRound(hn::ConcatEven(u16, high, low), hn::ConcatOdd(u16, high, low));
    hn::StoreU(hn::BitCast(i16, mean), i16, row + x);
  }
}

template <int Pairs>
void resample_pairs(const int16_t* HWY_RESTRICT in, const PairTaps& taps,
                    int16_t* HWY_RESTRICT out) {
  const int32_t* index = taps.index.data();
  const int16_t* weights = taps.weights.data();
  for (const int32_t base : taps.base) {
    const auto lanes = hn::IndicesFromVec(i32, hn::Load(i32, index));
    I32 sum = hn::Set(i32, kUnitWeight / 2);
#pragma GCC unroll 3
    for (ptrdiff_t pair = 0; pair < Pairs; ++pair, weights += kShorts) {
      const I32 window = hn::BitCast(i32, hn::LoadU(i16, in + 2 * (base + pair)));
      const I16 picked = hn::BitCast(i16, hn::TableLookupLanes(window, lanes));
      sum = hn::Add(sum, multiply_pairs(picked, hn::Load(i16, weights)));
    }
    hn::StoreU(hn::DemoteTo(half_i16, hn::ShiftRight<14>(sum)), half_i16, out);
    index += kWords;
    out += kWords;
  }
}

void ResampleRow(const int16_t* in, const PairTaps& taps, int16_t* out) {
  if (taps.pairs == 1) return resample_pairs<1>(in, taps, out);
  if (taps.pairs == 2) return resample_pairs<2>(in, taps, out);
  resample_pairs<3>(in, taps, out);
}

size_t ResampleLanes() { return kWords; }

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(FilterRows);
HWY_EXPORT(HalveRow);
HWY_EXPORT(ResampleRow);
HWY_EXPORT(ResampleLanes);

size_t resample_lanes() { return HWY_DYNAMIC_DISPATCH(ResampleLanes)(); }

void filter_rows(const uint8_t* first_row, ptrdiff_t stride, SampleFormat format,
                 std::span<const int16_t> weights, size_t count, int16_t* out) {
  HWY_DYNAMIC_DISPATCH(FilterRows)(first_row, stride, format, weights, count, out);
}

void halve_row(int16_t* row, size_t out_count) { HWY_DYNAMIC_DISPATCH(HalveRow)(row, out_count); }

void resample_row(const int16_t* in, const PairTaps& taps, int16_t* out) {
  HWY_DYNAMIC_DISPATCH(ResampleRow)(in, taps, out);
}

}  // namespace lvds
#endif
