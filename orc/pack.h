// SPDX-License-Identifier: LGPL-2.1-or-later
// Typed wrappers of the Orc programs that pack pixels into lane words.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace lvds::orc {

enum class Layout { Bits18, Vesa24, Jeida24, Vesa30, Jeida30 };

// `pixels` are x:R:G:B, 2:10:10:10 for the 30-bit layouts and else 8:8:8:8, of which Bits18 takes
// the top six bits.
// `words` gets one word a pixel, of 64 bits for the 30-bit layouts, with `control` (DE, HS, VS)
// or-ed in. It is only written, so it may be uncached memory.
void pack(Layout layout, std::span<const uint32_t> pixels, uint32_t control, void* words);

// Rows for pack_bytes() have room for a multiple of this, and are fastest when aligned to it.
inline constexpr size_t kByteStep = 64;

// Turns rows of R, G and B, and a fourth of anything, into the rows of the words' bytes 0 to 3.
// The layout is Vesa24, Jeida24, or Bits18, which takes the top six bits.
void pack_bytes(Layout layout, const std::array<uint8_t*, 4>& rows, size_t count, uint32_t control);

// As Bits18, with control bits for each word.
void pack_rsds(std::span<const uint32_t> pixels, const uint32_t* control, uint32_t* words);

}  // namespace lvds::orc
