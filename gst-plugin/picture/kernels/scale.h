// SPDX-License-Identifier: LGPL-2.1-or-later
// The vector loops of the scaler that work down a picture.
#pragma once

#include <span>

#include "picture/source.h"

namespace lvds {

// Filter weights sum to this.
inline constexpr int kUnitWeight = 1 << 14;

// The weighted sum of consecutive rows, at 14 bits. It reads no byte beyond `count` samples.
void filter_rows(const uint8_t* first_row, ptrdiff_t stride, SampleFormat format,
                 std::span<const int16_t> weights, size_t count, int16_t* out);

// The same for `count` pairs of bytes, such as NV12's chroma, in one pass.
void filter_byte_pairs(const uint8_t* first_row, ptrdiff_t stride, std::span<const int16_t> weights,
                       size_t count, int16_t* even, int16_t* odd);

// Averages pairs of samples, in place.
void halve_row(int16_t* row, size_t out_count);

}  // namespace lvds
