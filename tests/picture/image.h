// SPDX-License-Identifier: LGPL-2.1-or-later
// Pictures as plain numbers, and the patterns that the tests show.
#pragma once

#include <functional>

#include "picture/rows.h"

namespace lvds::test {

// R, G, B or Y, U, V.
using Pixel = std::array<double, 3>;
using Paint = std::function<Pixel(int x, int y)>;

inline Pixel grey(double level) { return {level, level, level}; }

struct Image {
  Image(int columns, int rows, const Paint& paint);
  Image(int columns, int rows, const Pixel& colour);

  [[nodiscard]] const Pixel& at(int x, int y) const { return pixels[y * width + x]; }
  [[nodiscard]] Image part(const Rect& rect) const;
  // This image with its corner at `x`, `y` on a black one.
  [[nodiscard]] Image on_black(int columns, int rows, int x, int y) const;
  [[nodiscard]] Image map(const std::function<double(double)>& change) const;
  void add(const Image& other);
  [[nodiscard]] double mean(int channel) const;
  // The smallest rectangle around all that is not black.
  [[nodiscard]] Rect lit() const;
  bool operator==(const Image&) const = default;

  int width;
  int height;
  std::vector<Pixel> pixels;
};

// The largest difference between two samples. It throws for images of different sizes.
double worst_error(const Image& got, const Image& want);

// Random samples of `bits` bits, the same for the same seed.
Image noise(int width, int height, int bits = 8, unsigned seed = 1);

// Grey level x / `column_width` in column x.
Image ramp(int levels, int height, int column_width = 1);

}  // namespace lvds::test
