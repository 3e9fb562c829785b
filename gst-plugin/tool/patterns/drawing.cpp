// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/patterns/drawing.h"

#include <algorithm>

namespace lvds::tool {
namespace {

constexpr std::string_view kLetters = "ABDEGHILMNOPRSTUWY";
constexpr size_t kLettersInRow = 9;
// clang-format off
constexpr std::array<std::string_view, size_t{2} * Picture::kLetterHeight> kShapes{
    ".###. ####. ####. ##### .#### #...# ##### #.... #...#",
    "#...# #...# #...# #.... #.... #...# ..#.. #.... ##.##",
    "#...# #...# #...# #.... #.... #...# ..#.. #.... #.#.#",
    "##### ####. #...# ####. #..## ##### ..#.. #.... #.#.#",
    "#...# #...# #...# #.... #...# #...# ..#.. #.... #...#",
    "#...# #...# #...# #.... #...# #...# ..#.. #.... #...#",
    "#...# ####. ####. ##### .###. #...# ##### ##### #...#",
    "#...# .###. ####. ####. .#### ##### #...# #...# #...#",
    "##..# #...# #...# #...# #.... ..#.. #...# #...# #...#",
    "##..# #...# #...# #...# #.... ..#.. #...# #...# .#.#.",
    "#.#.# #...# ####. ####. .###. ..#.. #...# #.#.# ..#..",
    "#..## #...# #.... #.#.. ....# ..#.. #...# #.#.# ..#..",
    "#..## #...# #.... #..#. ....# ..#.. #...# ##.## ..#..",
    "#...# .###. #.... #...# ####. ..#.. .###. #...# ..#..",
};
// clang-format on

}  // namespace

Picture::Picture(int width, int height, int depth)
    : width(width),
      height(height),
      depth(depth),
      pixels_(static_cast<size_t>(width) * height, pack(grey(0))) {}

uint32_t Picture::pack(const Levels& levels) const {
  const int bits = std::max(depth, 8);
  uint32_t pixel = 0xFF;  // opaque
  for (const int level : levels) {
    pixel = pixel << bits | (depth == 6 ? level << 2 | level >> 4 : level);
  }
  return pixel;
}

void Picture::fill(int x, int y, int box_width, int box_height, const Levels& levels) {
  const uint32_t pixel = pack(levels);
  for (int row = std::max(y, 0); row < std::min(y + box_height, height); ++row) {
    for (int column = std::max(x, 0); column < std::min(x + box_width, width); ++column) {
      pixels_[row * width + column] = pixel;
    }
  }
}

void Picture::write(int x, int y, int scale, std::string_view text, std::array<int, 2> greys) {
  for (const char letter : text) {
    const size_t index = kLetters.find(letter);
    for (int row = 0; row < kLetterHeight && index != std::string_view::npos; ++row) {
      const std::string_view shape = kShapes[index / kLettersInRow * kLetterHeight + row];
      for (int column = 0; column + 1 < kLetterPitch; ++column) {
        if (shape[index % kLettersInRow * kLetterPitch + column] != '#') continue;
        for (int line = row * scale; line < (row + 1) * scale; ++line) {
          fill(x + column * scale, y + line, scale, 1, grey(greys[line % 2]));
        }
      }
    }
    x += kLetterPitch * scale;
  }
}

}  // namespace lvds::tool
