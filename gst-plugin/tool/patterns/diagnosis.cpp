// SPDX-License-Identifier: LGPL-2.1-or-later
// The diagnosis picture. The rows of its warnings are one level under and over their background
// in turn, so they have its light. The step under it flips many bits, and so stands out as soon as
// a fault changes the bits' weights.
//
//   8 bits, VESA read as JEIDA:   63 = 00111111 -> 252      64 = 01000000 -> 1
//   8 bits, JEIDA read as VESA:   63            -> 207      64            -> 16
//   10 bits, VESA read as 8:      255           -> 255      256           -> 0
#include <algorithm>

#include "tool/patterns/catalogue.h"

namespace lvds::tool {
namespace {

constexpr int kRows = 16;

class Layout {
 public:
  explicit Layout(Picture& picture)
      : picture_(picture),
        row_height_(std::max(1, picture.height / kRows)),
        small_(std::max(1, std::min(row_height_ / 12, picture.width / 300))),
        margin_(7 * Picture::kLetterPitch * small_) {}

  void warning(int row, std::string_view text, int background) {
    const int width = static_cast<int>(text.size()) * Picture::kLetterPitch;
    const int scale = std::max(1, std::min(3 * row_height_ / 10, picture_.width / (width + 6)));
    picture_.fill(0, row * row_height_, picture_.width, 3 * row_height_, grey(background));
    picture_.write((picture_.width - width * scale) / 2,
                   row * row_height_ + (3 * row_height_ - Picture::kLetterHeight * scale) / 2,
                   scale, text, {background - 1, background + 1});
  }

  void ramp(int row, std::string_view name, const Levels& channels) {
    label(row, name);
    const int length = picture_.width - margin_;
    for (int x = 0; x < length; ++x) {
      const int level = x * picture_.white() / std::max(1, length - 1);
      picture_.fill(margin_ + x, row * row_height_, 1, row_height_,
                    {channels[0] * level, channels[1] * level, channels[2] * level});
    }
  }

  // Steep edges pass slowly through every port's columns, so any other order of ports tears them.
  void edges(int row) {
    label(row + 2, "SMOOTH");
    label(row + 3, "EDGES");
    const int top = row * row_height_ + small_;
    const int pitch = 32 * small_;
    for (int y = top; y < picture_.height; ++y) {
      for (int x = margin_ + (y - top) / (4 * small_); x < picture_.width; x += pitch) {
        picture_.fill(x, y, pitch / 2, 1, grey(picture_.white()));
      }
    }
  }

  // Where a side is missing, the picture is shifted or cut.
  void frame() {
    const Levels white = grey(picture_.white());
    for (const int y : {0, picture_.height - 1}) picture_.fill(0, y, picture_.width, 1, white);
    for (const int x : {0, picture_.width - 1}) picture_.fill(x, 0, 1, picture_.height, white);
  }

 private:
  void label(int row, std::string_view text) {
    picture_.write(4 * small_,
                   row * row_height_ + (row_height_ - Picture::kLetterHeight * small_) / 2, small_,
                   text, {picture_.white(), picture_.white()});
  }

  Picture& picture_;
  int row_height_;
  int small_;  // the labels' scale
  int margin_;
};

}  // namespace

void draw_diagnosis(Picture& picture) {
  Layout layout(picture);
  const int quarter = (picture.white() + 1) / 4;
  layout.warning(0, "", quarter);
  layout.warning(3, "", quarter);
  // At 10 bits, 319 and 320 stay neighbours when only the top two bits are lost.
  if (picture.depth >= 8) layout.warning(0, "WRONG MAPPING", picture.depth == 10 ? 320 : 64);
  if (picture.depth == 10) layout.warning(3, "TOO MANY BITS", quarter);
  layout.ramp(6, "WHITE", {1, 1, 1});
  layout.ramp(7, "RED", {1, 0, 0});
  layout.ramp(8, "GREEN", {0, 1, 0});
  layout.ramp(9, "BLUE", {0, 0, 1});
  layout.edges(10);
  layout.frame();
}

}  // namespace lvds::tool
