// SPDX-License-Identifier: LGPL-2.1-or-later
#include "orc/pack.h"

#include <algorithm>
#include <array>
#include <bit>

#include "lanes-orc.h"

namespace lvds::orc {
namespace {

static_assert(std::endian::native == std::endian::little, "lane words are little-endian");

constexpr int kBlueMask = 0x3F << 12;
constexpr int kLane4Mask = static_cast<int>(0xF0000000);

template <typename... Positions>
constexpr int bits(Positions... at) {
  return ((1 << at) | ...);
}

template <typename... Positions>
constexpr int pairs(Positions... at) {
  return ((3 << at) | ...);
}

// In place of orcc's own compiling on first use, which is not safe between threads.
void compile_once() { [[maybe_unused]] static const bool compiled = (lvds_orc_init(), true); }

void pack_30(Layout layout, std::span<const uint32_t> pixels, int control, uint64_t* words) {
  alignas(64) std::array<uint32_t, 1024> low;
  for (size_t at = 0; at < pixels.size(); at += low.size()) {
    const auto count = static_cast<int>(std::min(low.size(), pixels.size() - at));
    if (layout == Layout::Vesa30) {
      lvds_orc_pack_vesa30_low(low.data(), &pixels[at], control, kBlueMask, pairs(21, 11, 1),
                               bits(0, 12, 24), pairs(28, 18), bits(0, 12), kLane4Mask, count);
      lvds_orc_join_vesa30(words + at, low.data(), &pixels[at], count);
    } else {
      lvds_orc_pack_jeida30_low(low.data(), &pixels[at], control, kBlueMask, pairs(21, 11, 1),
                                bits(0, 12, 24), pairs(20, 10), bits(8, 20), kLane4Mask, count);
      lvds_orc_join_jeida30(words + at, low.data(), &pixels[at], count);
    }
  }
}

}  // namespace

void pack(Layout layout, std::span<const uint32_t> pixels, uint32_t control, void* words) {
  compile_once();
  auto* out = static_cast<uint32_t*>(words);
  const auto flags = static_cast<int>(control);
  const auto count = static_cast<int>(pixels.size());
  switch (layout) {
    case Layout::Bits18:
      return lvds_orc_pack_18(out, pixels.data(), flags, kBlueMask, count);
    case Layout::Vesa24:
      return lvds_orc_pack_vesa24(out, pixels.data(), flags, pairs(22, 14, 6), bits(1, 11, 21),
                                  count);
    case Layout::Jeida24:
      return lvds_orc_pack_jeida24(out, pixels.data(), flags, kBlueMask, pairs(16, 8, 0),
                                   bits(5, 15, 25), count);
    case Layout::Vesa30:
    case Layout::Jeida30:
      return pack_30(layout, pixels, flags, static_cast<uint64_t*>(words));
  }
}

void pack_bytes(Layout layout, const std::array<uint8_t*, 4>& rows, size_t count,
                uint32_t control) {
  compile_once();
  const auto row = [&](size_t i) { return reinterpret_cast<uint16_t*>(rows[i]); };
  const auto twice = [](uint32_t byte) { return static_cast<int>(0x0101 * byte); };
  const auto shorts = static_cast<int>((count + kByteStep - 1) / kByteStep * kByteStep / 2);
  if (layout == Layout::Vesa24) {
    lvds_orc_pack_vesa24_bytes(row(0), row(1), row(2), row(3), twice(2 * (control >> 16)),
                               twice(0xC0), twice(0x0F), twice(0x06), twice(0x40), shorts);
  } else if (layout == Layout::Bits18) {
    lvds_orc_pack_18_bytes(row(0), row(1), row(2), row(3), twice(control >> 16), twice(0xC0),
                           twice(0xF0), shorts);
  } else {
    lvds_orc_pack_jeida24_bytes(row(0), row(1), row(2), row(3), twice(control >> 16), twice(0xC0),
                                twice(0xF0), twice(0x0C), twice(0x03), twice(0x02), shorts);
  }
}

void pack_rsds(std::span<const uint32_t> pixels, const uint32_t* control, uint32_t* words) {
  compile_once();
  lvds_orc_pack_rsds(words, pixels.data(), control, kBlueMask, static_cast<int>(pixels.size()));
}

}  // namespace lvds::orc
