// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/kernels/resample.h"

#include <algorithm>

#include "simd/cpu.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/resample.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "picture/kernels/mix-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

HWY_INLINE I16 picked(const int16_t* row, const uint32_t* starts, I16 shuffle) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(row);
  const U8 window = load_blocks(bytes + starts[0], bytes + starts[kBlocks - 1]);
  return hn::BitCast(i16, shuffled(window, hn::BitCast(u8, shuffle)));
}

// Four outputs for each block, times kUnitWeight. NEON has the two samples of a pair in the two
// halves of a block, and the others have them side by side.
template <int TapCount>
HWY_INLINE I32 four_outputs(const int16_t* row, const uint32_t* starts, const int16_t* entries) {
  const I16 shuffle = hn::Load(i16, entries);
  I32 sum = hn::Zero(i32);
  LVDS_UNROLL
  for (int tap = 0; tap < TapCount; tap += 2) {
    const I16 pair = picked(row + tap, starts, shuffle);
    const I16 weights = hn::Load(i16, entries + (1 + tap / 2) * kShorts);
#if LVDS_NEON
    sum.raw = tap == 0 ? folded(pair, weights) : plus_folded(sum.raw, pair, weights);
#else
    sum = hn::Add(sum, multiply_pairs(pair, weights));
#endif
  }
  return sum;
}

// A cubic's outputs may be a little below 0 or above white. The matrix clamps them.
template <int TapCount>
HWY_INLINE I16 resampled(const int16_t* row, const uint32_t* starts, const int16_t* entries) {
  if constexpr (TapCount >= 4) {
    const I32 low = four_outputs<TapCount>(row, starts, entries);
    const I32 high =
        four_outputs<TapCount>(row, starts + kBlocks, entries + (1 + TapCount / 2) * kShorts);
#if LVDS_NEON
    return I16(rounded_shorts<14>(low.raw, high.raw));
#else
    const I32 half = hn::Set(i32, kUnitWeight / 2);
    return narrowed(hn::ShiftRight<14>(hn::Add(low, half)),
                    hn::ShiftRight<14>(hn::Add(high, half)));
#endif
  } else {
    const I16 shuffle = hn::Load(i16, entries);
    const I16 first = picked(row, starts, shuffle);
    if constexpr (TapCount == 1) return first;
    // The weight is negative, because -32768 fits and 32768 does not.
    const I16 fall = hn::Sub(first, picked(row + 1, starts, shuffle));
    return hn::Add(first, hn::MulFixedPoint15(fall, hn::Load(i16, entries + kShorts)));
  }
}

// Gives a vector of outputs after another.
template <int TapCount>
struct TableReader {
  static constexpr size_t kStarts = TapCount >= 4 ? 2 * kBlocks : kBlocks;
  static constexpr size_t kEntries = (TapCount >= 4 ? 2 + TapCount : TapCount) * kShorts;

  [[nodiscard]] HWY_INLINE I16 from(const int16_t* row) const {
    return resampled<TapCount>(row, starts, entries);
  }
  HWY_INLINE void advance() {
    starts += kStarts;
    entries += kEntries;
  }

  const uint32_t* starts;
  const int16_t* entries;
};

template <int TapCount>
void resample(const ColumnTable& table, const int16_t* HWY_RESTRICT in, int16_t* HWY_RESTRICT out) {
  TableReader<TapCount> reader{table.starts.data(), table.entries.data()};
  const size_t count = table.starts.size() / reader.kStarts * kShorts;
  // Two vectors a step give an in-order core something to do while it waits for a result.
  for (size_t x = 0; x < count; x += 2 * kShorts) {
    const I16 first = reader.from(in);
    reader.advance();
    const I16 second = reader.from(in);
    reader.advance();
    hn::StoreU(first, i16, out + x);
    hn::StoreU(second, i16, out + x + kShorts);
  }
}

void Resample(const ColumnTable& table, const int16_t* in, int16_t* out) {
  constexpr std::array kByTaps{resample<1>, resample<2>, resample<4>, resample<6>, resample<8>};
  kByTaps[table.taps / 2](table, in, out);
}

template <int LumaTaps, int ChromaTaps>
void resample_and_mix(const ColumnTable& luma, const ColumnTable& chroma, const LevelMatrix& matrix,
                      Planes in, size_t count, BytePlanes out) {
  TableReader<LumaTaps> y{luma.starts.data(), luma.entries.data()};
  TableReader<ChromaTaps> uv{chroma.starts.data(), chroma.entries.data()};
  const auto next = [&](size_t /*x*/) HWY_ATTR __attribute__((always_inline)) {
    const std::array samples{y.from(in[0]), uv.from(in[1]), uv.from(in[2])};
    y.advance();
    uv.advance();
    return samples;
  };
  mix_to_bytes<true>(matrix, next, count, out);
}

void ResampleToBytes(const ColumnTable& luma, const ColumnTable& chroma, const LevelMatrix& matrix,
                     const Planes& in, size_t count, const BytePlanes& out) {
  const auto convert = luma.taps == 2     ? resample_and_mix<2, 2>
                       : chroma.taps == 2 ? resample_and_mix<4, 2>
                                          : resample_and_mix<4, 4>;
  convert(luma, chroma, matrix, in, count, out);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(Resample);
HWY_EXPORT(ResampleToBytes);

namespace {

constexpr size_t kBlockSamples = 8;

// The outputs that one block serves; none beyond the row's end.
std::span<const Taps> group_at(std::span<const Taps> columns, size_t first, size_t size) {
  first = std::min(first, columns.size());
  return columns.subspan(first, std::min(size, columns.size() - first));
}

int start_of(std::span<const Taps> group) {
  return group.empty() ? 0 : std::ranges::min(group, {}, &Taps::first).first;
}

int taps_needed(std::span<const Taps> columns) {
  size_t most = 1;
  for (size_t i = 0; i < columns.size(); ++i) {
    const int start = start_of(group_at(columns, i - i % kBlockSamples, kBlockSamples));
    if (columns[i].first - start >= static_cast<int>(kBlockSamples) ||
        columns[i].weights.back() > kUnitWeight)
      most = std::max<size_t>(most, 4);
    most = std::max(most, columns[i].weights.size());
  }
  return static_cast<int>(most > 2 ? (most + 1) / 2 * 2 : most);
}

// Both bytes of a sample.
int16_t shuffle_of(int sample) { return static_cast<int16_t>(0x0100 + 0x0202 * sample); }

int16_t weight_of(const Taps& taps, size_t tap) {
  return tap < taps.weights.size() ? taps.weights[tap] : int16_t{0};
}

}  // namespace

ColumnTable::ColumnTable(const std::vector<Taps>& columns) : taps(taps_needed(columns)) {
  const VectorUnit unit = vector_unit();
  const size_t shorts = unit.bytes / 2;
  const size_t group_size = taps >= 4 ? 4 : kBlockSamples;
  const size_t count = (columns.size() + 2 * shorts - 1) / (2 * shorts) * (2 * shorts);
  for (size_t x = 0; x < count; x += shorts) {
    for (size_t half = 0; half < kBlockSamples; half += group_size) {
      const size_t vector = entries.size();
      entries.resize(vector + (taps >= 4 ? 1 + taps / 2 : taps) * shorts);
      for (size_t block = 0; block < shorts; block += kBlockSamples) {
        const auto group = group_at(columns, x + block + half, group_size);
        starts.push_back(sizeof(int16_t) * start_of(group));
        int16_t* lanes = &entries[vector + block];
        for (size_t i = 0; i < group.size(); ++i) {
          const int sample = group[i].first - start_of(group);
          if (taps < 4) lanes[i] = shuffle_of(sample);
          if (taps == 2) lanes[shorts + i] = static_cast<int16_t>(-2 * weight_of(group[i], 1));
          for (int tap = 0; tap < taps && taps >= 4; ++tap) {
            const size_t lane = unit.neon ? 4 * (tap % 2) + i : 2 * i + tap % 2;
            lanes[lane] = shuffle_of(sample + tap % 2);
            lanes[(1 + tap / 2) * shorts + lane] = weight_of(group[i], tap);
          }
        }
      }
    }
  }
}

void resample_row(const ColumnTable& table, const int16_t* in, int16_t* out) {
  HWY_DYNAMIC_DISPATCH(Resample)(table, in, out);
}

void resample_to_bytes(const ColumnTable& luma, const ColumnTable& chroma,
                       const LevelMatrix& matrix, const Planes& in, size_t count,
                       const BytePlanes& out) {
  HWY_DYNAMIC_DISPATCH(ResampleToBytes)(luma, chroma, matrix, in, count, out);
}

}  // namespace lvds
#endif
