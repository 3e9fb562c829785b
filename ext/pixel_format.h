// SPDX-License-Identifier: LGPL-2.1-or-later
// The bit fields of a device's RGB pixel.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace lvds::ext {

struct Field {
  int shift = 0;
  int bits = 0;

  bool operator==(const Field&) const = default;
};

struct PixelFormat {
  size_t bytes = 4;
  std::array<Field, 3> rgb{};
  uint64_t opaque = 0;  // alpha bits, to be set

  [[nodiscard]] int depth() const { return rgb[1].bits; }
  bool operator==(const PixelFormat&) const = default;
};

inline constexpr PixelFormat kRgb565{2, {{{11, 5}, {5, 6}, {0, 5}}}};
inline constexpr PixelFormat kXrgb8888{4, {{{16, 8}, {8, 8}, {0, 8}}}};
inline constexpr PixelFormat kArgb8888{4, {{{16, 8}, {8, 8}, {0, 8}}}, 0xFF000000};
inline constexpr PixelFormat kXrgb2101010{4, {{{20, 10}, {10, 10}, {0, 10}}}};
inline constexpr PixelFormat kXrgb16161616{8, {{{32, 16}, {16, 16}, {0, 16}}}};

}  // namespace lvds::ext
