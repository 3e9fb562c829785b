// SPDX-License-Identifier: LGPL-2.1-or-later
// An RGB picture at the link's own depth, with the few things that test patterns draw.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace lvds::tool {

using Levels = std::array<int, 3>;

constexpr Levels grey(int level) { return {level, level, level}; }

class Picture {
 public:
  static constexpr int kLetterHeight = 7;
  static constexpr int kLetterPitch = 6;

  // It starts black.
  Picture(int width, int height, int depth);

  [[nodiscard]] int white() const { return (1 << depth) - 1; }

  // Sets the pixels in the box that are inside the picture.
  void fill(int x, int y, int box_width, int box_height, const Levels& levels);
  // Sets each pixel to levels_at(x, y).
  template <typename Function>
  void paint(Function levels_at) {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) pixels_[y * width + x] = pack(levels_at(x, y));
    }
  }
  // In capitals, of which there are only those that the patterns use.
  // Their rows take the two `greys` in turn.
  void write(int x, int y, int scale, std::string_view text, std::array<int, 2> greys);

  // As BGR10A2_LE at 10 bits, and else as BGRx.
  [[nodiscard]] const std::vector<uint32_t>& pixels() const { return pixels_; }

  const int width;
  const int height;
  const int depth;

 private:
  [[nodiscard]] uint32_t pack(const Levels& levels) const;

  std::vector<uint32_t> pixels_;
};

}  // namespace lvds::tool
