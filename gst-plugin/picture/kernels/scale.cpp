// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/kernels/scale.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/scale.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// Reads one vector of samples and shifts them up to 15 bits.
template <int WordBytes>
struct SampleLoader {
  explicit SampleLoader(SampleFormat format)
      : shift(format.shift), up(15 - format.bits), mask(set16((1 << format.bits) - 1)) {}

  HWY_INLINE I16 operator()(const uint8_t* from) const {
    if constexpr (WordBytes == 1) {
      return load_raised<7>(from);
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

// A vector of bytes of the first row, from which the others count by their difference.
template <bool ByTurns>
struct FirstRow {
#if LVDS_X86
  // With two rows' bytes side by side, one multiplication widens, subtracts and shifts. It can
  // shift by 6 only, so the weight is doubled, and negated to fit.
  explicit FirstRow(const uint8_t* from) : bytes(load(from)) {}

  static HWY_INLINE U8 load(const uint8_t* from) {
    const U8 loaded = hn::LoadU(u8, from);
    alignas(16) static constexpr uint8_t kParted[16]{0, 2, 4, 6, 8, 10, 12, 14,
                                                     1, 3, 5, 7, 9, 11, 13, 15};
    if (ByTurns) return hn::TableLookupBytes(loaded, hn::LoadDup128(u8, kParted));
#if HWY_TARGET == HWY_AVX2
    return U8{_mm256_permute4x64_epi64(loaded.raw, 0xD8)};
#else
    return loaded;
#endif
  }
  [[nodiscard]] HWY_INLINE Widened with(U8 other, int factors) const {
    return {multiply_byte_pairs(hn::InterleaveLower(u8, bytes, other), factors),
            multiply_byte_pairs(hn::InterleaveUpper(u8, bytes, other), factors)};
  }
  // The row `next` does not count, but pairing with it is work that step_to() needs anyway.
  [[nodiscard]] HWY_INLINE Widened alone(const uint8_t* next) const {
    return with(load(next), 0x0040);
  }
  [[nodiscard]] HWY_INLINE Widened step_to(const uint8_t* from) const {
    return with(load(from), 0xC040);
  }
  static constexpr int kWeightScale = -2;

  U8 bytes;
#else
  explicit FirstRow(const uint8_t* from) : samples(load(from)) {}

  static HWY_INLINE Widened load(const uint8_t* from) {
    return ByTurns ? load_turns(from) : load_halves(from);
  }
  [[nodiscard]] HWY_INLINE Widened alone(const uint8_t* /*next*/) const {
    return {hn::ShiftRight<1>(samples.first), hn::ShiftRight<1>(samples.second)};
  }
  [[nodiscard]] HWY_INLINE Widened step_to(const uint8_t* from) const {
    const Widened other = load(from);
    return {hn::Sub(other.first, samples.first), hn::Sub(other.second, samples.second)};
  }
  static constexpr int kWeightScale = 1;

  Widened samples;
#endif
};

// The same sums for whole cache lines of bytes. `ByTurns` parts them into two rows.
template <size_t Taps, bool ByTurns>
void filter_bytes(const uint8_t* HWY_RESTRICT rows, ptrdiff_t stride,
                  std::span<const int16_t> weights, size_t count, int16_t* HWY_RESTRICT out,
                  int16_t* HWY_RESTRICT odd_out) {
  const size_t taps = Taps != 0 ? Taps : weights.size();
  const auto factor_of = [&](size_t tap) HWY_ATTR {
    return set16(tap < taps ? FirstRow<ByTurns>::kWeightScale * weights[tap] : 0);
  };
  // On ARMv7, GCC would load them again after every store.
  const I16 second_factor = factor_of(1);
  const I16 third_factor = factor_of(2);
  const I16 fourth_factor = factor_of(3);
  for (size_t next = 0; next < count; next += kLine) {
    const size_t line = std::min(next, count - kLine);  // the last one overlaps the one before
    const uint8_t* top = rows + line;
    int16_t* first_to = ByTurns ? out + line / 2 : out + line;
    int16_t* second_to = ByTurns ? odd_out + line / 2 : first_to + kShorts;
    LVDS_UNROLL
    for (size_t at = 0; at < kLine; at += kBytes) {
      const FirstRow<ByTurns> base(top + at);
      auto [first, second] = base.alone(top + (taps > 1 ? stride : 0) + at);
      for (size_t tap = 1; tap < taps; ++tap) {
        const Widened step = base.step_to(top + tap * stride + at);
        const I16 factor = Taps == 0  ? factor_of(tap)
                           : tap == 1 ? second_factor
                           : tap == 2 ? third_factor
                                      : fourth_factor;
        first = hn::Add(first, hn::MulFixedPoint15(step.first, factor));
        second = hn::Add(second, hn::MulFixedPoint15(step.second, factor));
      }
      if (Taps == 0) {  // it takes three roundings to fall below 0
        first = hn::Max(first, hn::Zero(i16));
        second = hn::Max(second, hn::Zero(i16));
      }
      hn::StoreU(first, i16, first_to + (ByTurns ? at / 2 : at));
      hn::StoreU(second, i16, second_to + (ByTurns ? at / 2 : at));
    }
    hwy::Prefetch(top + taps * stride);
    if (Taps != 1) hwy::Prefetch(top + (taps + 1) * stride);
  }
}

template <int WordBytes>
auto word_filter(size_t taps) {
  constexpr std::array kByTaps{filter_words<WordBytes, 0>, filter_words<WordBytes, 1>,
                               filter_words<WordBytes, 2>, filter_words<WordBytes, 3>};
  return kByTaps[taps < kByTaps.size() ? taps : 0];
}

template <bool ByTurns>
auto byte_filter(size_t taps) {
  constexpr std::array kByTaps{filter_bytes<0, ByTurns>, filter_bytes<1, ByTurns>,
                               filter_bytes<2, ByTurns>, filter_bytes<3, ByTurns>,
                               filter_bytes<4, ByTurns>};
  return kByTaps[taps < kByTaps.size() ? taps : 0];
}

void FilterRows(const uint8_t* rows, ptrdiff_t stride, SampleFormat format,
                std::span<const int16_t> weights, size_t count, int16_t* out) {
  if (format.word_bytes == 1 && count >= kLine) {
    return byte_filter<false>(weights.size())(rows, stride, weights, count, out, nullptr);
  }
  const auto filter = format.word_bytes == 1   ? filter_words<1, 0>
                      : format.word_bytes == 2 ? word_filter<2>(weights.size())
                                               : word_filter<4>(weights.size());
  filter(rows, stride, format, weights, count, out);
}

void FilterBytePairs(const uint8_t* rows, ptrdiff_t stride, std::span<const int16_t> weights,
                     size_t count, int16_t* even, int16_t* odd) {
  if (2 * count >= kLine) {
    return byte_filter<true>(weights.size())(rows, stride, weights, 2 * count, even, odd);
  }
  FilterRows(rows, stride, {2, 0, 8}, weights, count, even);
  FilterRows(rows, stride, {2, 8, 8}, weights, count, odd);
}

void HalveRow(int16_t* row, size_t out_count) {
  for (size_t x = 0; x < out_count; x += kShorts) {
    // A cubic's sum may be below 0.
    const U16 low = hn::BitCast(u16, hn::Max(hn::LoadU(i16, row + 2 * x), hn::Zero(i16)));
    const U16 high =
        hn::BitCast(u16, hn::Max(hn::LoadU(i16, row + 2 * x + kShorts), hn::Zero(i16)));
    const U16 mean =
        hn::AverageRound(hn::ConcatEven(u16, high, low), hn::ConcatOdd(u16, high, low));
    hn::StoreU(hn::BitCast(i16, mean), i16, row + x);
  }
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(FilterRows);
HWY_EXPORT(FilterBytePairs);
HWY_EXPORT(HalveRow);

void filter_rows(const uint8_t* first_row, ptrdiff_t stride, SampleFormat format,
                 std::span<const int16_t> weights, size_t count, int16_t* out) {
  HWY_DYNAMIC_DISPATCH(FilterRows)(first_row, stride, format, weights, count, out);
}

void filter_byte_pairs(const uint8_t* first_row, ptrdiff_t stride, std::span<const int16_t> weights,
                       size_t count, int16_t* even, int16_t* odd) {
  HWY_DYNAMIC_DISPATCH(FilterBytePairs)(first_row, stride, weights, count, even, odd);
}

void halve_row(int16_t* row, size_t out_count) { HWY_DYNAMIC_DISPATCH(HalveRow)(row, out_count); }

}  // namespace lvds
#endif
