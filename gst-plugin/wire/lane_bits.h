// SPDX-License-Identifier: LGPL-2.1-or-later
// Where each signal is in a lane word, and how a board's wiring moves it.
#pragma once

#include "panel/board.h"
#include "panel/link.h"
#include "simd/bit_shuffle.h"

namespace lvds {

inline constexpr uint32_t kHs = 1U << 18;
inline constexpr uint32_t kVs = 1U << 19;
inline constexpr uint32_t kDe = 1U << 20;

inline constexpr uint32_t kSth = 1U << 18;
inline constexpr uint32_t kTp1 = 1U << 19;
inline constexpr uint32_t kPol = 1U << 20;
inline constexpr uint32_t kStv = 1U << 21;
inline constexpr uint32_t kCkv = 1U << 22;
inline constexpr uint32_t kOe = 1U << 23;
inline constexpr uint32_t kXao = 1U << 24;
inline constexpr uint32_t kRsdsActive = 1U << 25;

// The bit of the word that carries bit `bit` of red (0), green (1) or blue (2).
int colour_position(Mapping mapping, int depth, int channel, int bit);
uint64_t colour_bits(const Link& link);

// From standard words to the board's, or back.
BitShuffle lane_wiring(const Link& link, const LinkWiring& wiring, bool undo);

// For each word of a line, the pixel that it carries. Empty for the standard order.
std::vector<int> pixel_order(int width, int ports, const LinkWiring& wiring);

}  // namespace lvds
