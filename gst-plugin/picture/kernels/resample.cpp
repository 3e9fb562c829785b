#include "picture/kernels/resample.h"

#include "simd/cpu.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/resample.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "picture/kernels/mix-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

HWY_INLINE I16 picked(const int16_t* row, const uint32_t* starts, I16 shuffle) {
  const U8 window = load_blocks(row + starts[0], row + starts[kBlocks - 1]);
  return hn::BitCast(i16, shuffled(window, hn::BitCast(u8, shuffle)));
}

// Four outputs for each block, times kUnitWeight. NEON has the two samples of a pair in the two
// halves of a block, and the others have them side by side.
HWY_INLINE I32 four_taps(const int16_t* row, const uint32_t* starts, const int16_t* entries) {
  const I16 shuffle = hn::Load(i16, entries);
  const I16 near = picked(row, starts, shuffle);
  const I16 far = picked(row + 2, starts, shuffle);
  const I16 near_weights = hn::Load(i16, entries + kShorts);
  const I16 far_weights = hn::Load(i16, entries + 2 * kShorts);
#if LVDS_NEON
  int32x4_t sum = vmull_s16(vget_low_s16(near.raw), vget_low_s16(near_weights.raw));
  sum = vmlal_s16(sum, vget_high_s16(near.raw), vget_high_s16(near_weights.raw));
  sum = vmlal_s16(sum, vget_low_s16(far.raw), vget_low_s16(far_weights.raw));
  return I32(vmlal_s16(sum, vget_high_s16(far.raw), vget_high_s16(far_weights.raw)));
#else
  return hn::Add(multiply_pairs(near, near_weights), multiply_pairs(far, far_weights));
#endif
}

template <int TapCount>
HWY_INLINE I16 resampled(const int16_t* row, const uint32_t* starts, const int16_t* entries) {
  if constexpr (TapCount == 4) {
    const I32 low = four_taps(row, starts, entries);
    const I32 high = four_taps(row, starts + kBlocks, entries + 3 * kShorts);
#if LVDS_NEON
    return I16(vcombine_s16(vrshrn_n_s32(low.raw, 14), vrshrn_n_s32(high.raw, 14)));
#else
    // The average with 0 rounds the last bit off.
    const I16 doubled = narrowed(hn::ShiftRight<13>(low), hn::ShiftRight<13>(high));
    return hn::BitCast(i16, hn::AverageRound(hn::BitCast(u16, doubled), hn::Zero(u16)));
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
  static constexpr size_t kStarts = TapCount == 4 ? 2 * kBlocks : kBlocks;
  static constexpr size_t kEntries = (TapCount == 4 ? 6 : TapCount) * kShorts;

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
  constexpr std::array kByTaps{resample<1>, resample<2>, resample<4>};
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
  return group.empty() ? 0 : std::min(group.front().first, group.back().first);
}

int taps_needed(std::span<const Taps> columns) {
  size_t most = 1;
  for (size_t i = 0; i < columns.size(); ++i) {
    const int start = start_of(group_at(columns, i - i % kBlockSamples, kBlockSamples));
    if (columns[i].first - start >= static_cast<int>(kBlockSamples)) return 4;
    most = std::max(most, columns[i].weights.size());
  }
  return most > 2 ? 4 : static_cast<int>(most);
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
  const size_t group_size = taps == 4 ? 4 : kBlockSamples;
  const size_t count = (columns.size() + 2 * shorts - 1) / (2 * shorts) * (2 * shorts);
  for (size_t x = 0; x < count; x += shorts) {
    for (size_t half = 0; half < kBlockSamples; half += group_size) {
      const size_t vector = entries.size();
      entries.resize(vector + (taps == 4 ? 3 : taps) * shorts);
      for (size_t block = 0; block < shorts; block += kBlockSamples) {
        const auto group = group_at(columns, x + block + half, group_size);
        starts.push_back(start_of(group));
        int16_t* lanes = &entries[vector + block];
        for (size_t i = 0; i < group.size(); ++i) {
          const int sample = group[i].first - start_of(group);
          if (taps != 4) lanes[i] = shuffle_of(sample);
          if (taps == 2) lanes[shorts + i] = static_cast<int16_t>(-2 * weight_of(group[i], 1));
          for (int tap = 0; tap < 2 && taps == 4; ++tap) {
            const size_t lane = unit.neon ? 4 * tap + i : 2 * i + tap;
            lanes[lane] = shuffle_of(sample + tap);
            lanes[shorts + lane] = weight_of(group[i], tap);
            lanes[2 * shorts + lane] = weight_of(group[i], tap + 2);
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
