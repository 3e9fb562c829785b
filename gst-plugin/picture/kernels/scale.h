// The vector loops of the scaler.
#pragma once

#include <span>

#include "picture/source.h"

namespace lvds {

// Filter weights sum to this.
inline constexpr int kUnitWeight = 1 << 14;

// Horizontal taps, laid out for vectors of `resample_lanes()` outputs. The input is read as pairs
// of samples. An output takes `pairs` consecutive ones, from pair base[vector] + index[output].
struct PairTaps {
  int pairs = 0;
  std::vector<int32_t> base;
  Aligned<int32_t> index;
  Aligned<int16_t> weights;  // [vector][pair][lane][2]
};

size_t resample_lanes();

// The weighted sum of consecutive rows, at 14 bits. It reads no byte beyond `count` samples.
void filter_rows(const uint8_t* first_row, ptrdiff_t stride, SampleFormat format,
                 std::span<const int16_t> weights, size_t count, int16_t* out);

// Averages pairs of samples, in place.
void halve_row(int16_t* row, size_t out_count);

void resample_row(const int16_t* in, const PairTaps& taps, int16_t* out);

}  // namespace lvds
