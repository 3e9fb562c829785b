// SPDX-License-Identifier: LGPL-2.1-or-later
// The vector loops that work on the panel's levels: gain, curve, overdrive and the last rounding.
#pragma once

#include "picture/rows.h"

namespace lvds {

// Multiplies by a `gain` under the limit, and clips at `full`.
inline constexpr double kGainLimit = 16;
void apply_gain(int16_t* row, size_t count, double gain, int full);

// A table by level / 4.
inline constexpr size_t kCurveEntries = 1 << (kWorkBits - 2);
void apply_curve(int16_t* row, size_t count, const int16_t* table);

struct BoostRule {
  const int16_t* table;  // what to add to a level, by [from / 64][to / 64], even beyond its range
  int16_t slope;         // with no table: the boost as a part of the step, of 32768
  int16_t response;      // the part of a step that the cell makes in one refresh, of 32768
  int16_t noise;         // steps up to this size are left alone
  int16_t full;
};

// Replaces each level by the one to send, and each entry of `reached` by the level that the cell
// will then reach. Returns whether any level was changed.
bool apply_boost(int16_t* row, int16_t* reached, size_t count, const BoostRule& rule);

// Moves `reached` on by one refresh in which `row` is sent as it is. Returns whether any cell is
// still on its way.
bool settle(const int16_t* row, int16_t* reached, size_t count, const BoostRule& rule);

// What is added to eight neighbouring pixels before their fraction is dropped.
using Thresholds = std::array<int16_t, 8>;

struct PixelDepth {
  int bits = 8;
  bool five_bit_red_blue = false;  // RGB565, with `bits` 6

  bool operator==(const PixelDepth&) const = default;
};

// To x:R:G:B pixels: 2:10:10:10 at 10 bits, else 8:8:8:8 with each level at the top of its byte.

void planes_to_pixels(const Planes& planes, size_t count, PixelDepth depth,
                      const Thresholds& thresholds, uint32_t* pixels);

// The same for 6 or 8 bits, with the colours kept apart.
void planes_to_bytes(const Planes& planes, size_t count, int bits, const Thresholds& thresholds,
                     const BytePlanes& bytes);

// The same for 10 bits, as LowByte or TopByte have them.
void planes_to_deep_bytes(const Planes& planes, size_t count, Split split,
                          const Thresholds& thresholds, const BytePlanes& bytes, uint8_t* pairs);

}  // namespace lvds
