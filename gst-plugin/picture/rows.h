// SPDX-License-Identifier: LGPL-2.1-or-later
// The rows that travel through the stages, and the fixed-point scale of their levels.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <vector>

namespace lvds {

template <typename T>
struct CacheAligned {
  using value_type = T;
  CacheAligned() = default;
  template <typename U>
  explicit CacheAligned(const CacheAligned<U>& /*other*/) {}
  T* allocate(size_t count) { return static_cast<T*>(operator new(count * sizeof(T), kLine)); }
  void deallocate(T* memory, size_t /*count*/) { operator delete(memory, kLine); }
  bool operator==(const CacheAligned&) const = default;

  static constexpr std::align_val_t kLine{64};
};

template <typename T>
using Aligned = std::vector<T, CacheAligned<T>>;

// Kernels work in whole vectors, so each scratch row has this many elements to spare.
inline constexpr size_t kRowSlack = 128;

inline size_t padded(int width) { return (static_cast<size_t>(width) + 63) / 64 * 64 + kRowSlack; }

// Three rows of samples: Y, U, V before the matrix, and R, G, B after it.
using Planes = std::array<int16_t*, 3>;

inline Planes from_column(const Planes& planes, int x) {
  return {planes[0] + x, planes[1] + x, planes[2] + x};
}

// Samples and levels are shifted up to 14 bits, whatever their depth.
inline constexpr int kWorkBits = 14;

// White, for a link of this depth.
constexpr int full_level(int depth) { return ((1 << depth) - 1) << (kWorkBits - depth); }

// The form of pixels. Orc works at the width of its widest variable, so it packs sixteen pixels a
// step from a row of bytes for each colour, and four from words.  The first four lanes of a 10-bit
// link are those of an 8-bit one, with the low or the top eight bits of each colour.
enum class Split {
  None,
  Bytes,    // up to 8 bits
  Either,   // as Bytes, but whole where the frame has them so
  LowByte,  // 10 bits
  TopByte,
};

// Rows of R, G and B, with each level at the top of its byte.
using BytePlanes = std::array<uint8_t*, 3>;

// One of `pixels` and `bytes`, or neither. Whoever gets `bytes` may overwrite them.
struct PixelRow {
  std::span<const uint32_t> pixels;
  BytePlanes bytes{};
  const uint8_t* pairs =
      nullptr;  // at 10 bits, the other two: red's at bit 4, green's at 6, blue's at 0

  [[nodiscard]] bool in_bytes() const { return bytes[0] != nullptr; }
  [[nodiscard]] bool empty() const { return pixels.empty() && !in_bytes(); }
};

// Where a row will be written in the end. On x86 its cache lines are asked for while the row is
// computed, so that the packer does not wait for them. That reads nothing: uncached memory ignores
// a prefetch. ARM's cores write whole lines without fetching them.
struct Destination {
  const uint8_t* data = nullptr;
  size_t pixel_bytes = 0;

  void prefetch([[maybe_unused]] size_t first_pixel, [[maybe_unused]] size_t pixels) const {
#if defined(__x86_64__) || defined(__i386__)
    for (size_t at = 0; at < pixels * pixel_bytes; at += 64) {
      __builtin_prefetch(data + first_pixel * pixel_bytes + at, 1, 2);
    }
#endif
  }
};

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] bool empty() const { return width <= 0 || height <= 0; }
  [[nodiscard]] bool has_row(int row) const { return !empty() && row >= y && row < y + height; }
  bool operator==(const Rect&) const = default;
};

template <typename T>
void clear_sides(T* row, const Rect& visible, int width) {
  std::fill_n(row, visible.x, 0);
  std::fill(row + visible.x + visible.width, row + width, 0);
}

}  // namespace lvds
