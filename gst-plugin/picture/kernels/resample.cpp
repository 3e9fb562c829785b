#include "picture/kernels/resample.h"

#include "simd/cpu.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/resample.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

HWY_INLINE I16 picked(const int16_t* row, const uint32_t* starts, I16 shuffle) {
  const U8 window = load_blocks(row + starts[0], row + starts[kBlocks - 1]);
  return hn::BitCast(i16, hn::TableLookupBytes(window, hn::BitCast(u8, shuffle)));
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

template <int TapCount, bool Both>
void resample(const ColumnTable& table, const int16_t* HWY_RESTRICT in, int16_t* HWY_RESTRICT out,
              const int16_t* HWY_RESTRICT other_in, int16_t* HWY_RESTRICT other_out) {
  constexpr size_t kStarts = TapCount == 4 ? 2 * kBlocks : kBlocks;
  constexpr size_t kEntries = (TapCount == 4 ? 6 : TapCount) * kShorts;
  const uint32_t* starts = table.starts.data();
  const int16_t* entries = table.entries.data();
  const size_t count = table.starts.size() / kStarts * kShorts;
  // Two vectors a step give an in-order core something to do while it waits for a result.
  for (size_t x = 0; x < count; x += 2 * kShorts, starts += 2 * kStarts, entries += 2 * kEntries) {
    const I16 first = resampled<TapCount>(in, starts, entries);
    const I16 second = resampled<TapCount>(in, starts + kStarts, entries + kEntries);
    if constexpr (Both) {
      const I16 third = resampled<TapCount>(other_in, starts, entries);
      const I16 fourth = resampled<TapCount>(other_in, starts + kStarts, entries + kEntries);
      hn::StoreU(third, i16, other_out + x);
      hn::StoreU(fourth, i16, other_out + x + kShorts);
    }
    hn::StoreU(first, i16, out + x);
    hn::StoreU(second, i16, out + x + kShorts);
  }
}

void Resample(const ColumnTable& table, const int16_t* in, int16_t* out, const int16_t* other_in,
              int16_t* other_out) {
  constexpr std::array kOne{resample<1, false>, resample<2, false>, resample<4, false>};
  constexpr std::array kBoth{resample<1, true>, resample<2, true>, resample<4, true>};
  (other_in == nullptr ? kOne : kBoth)[table.taps / 2](table, in, out, other_in, other_out);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(Resample);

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
  HWY_DYNAMIC_DISPATCH(Resample)(table, in, out, nullptr, nullptr);
}

void resample_rows(const ColumnTable& table, const std::array<const int16_t*, 2>& in,
                   const std::array<int16_t*, 2>& out) {
  HWY_DYNAMIC_DISPATCH(Resample)(table, in[0], out[0], in[1], out[1]);
}

}  // namespace lvds
#endif
