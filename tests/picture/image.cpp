// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/picture/image.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <stdexcept>

namespace lvds::test {

Image::Image(int columns, int rows, const Paint& paint) : width(columns), height(rows) {
  pixels.reserve(static_cast<size_t>(width) * height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) pixels.push_back(paint(x, y));
  }
}

Image::Image(int columns, int rows, const Pixel& colour)
    : width(columns), height(rows), pixels(static_cast<size_t>(columns) * rows, colour) {}

Image Image::part(const Rect& rect) const {
  return {rect.width, rect.height, [&](int x, int y) { return at(rect.x + x, rect.y + y); }};
}

Image Image::on_black(int columns, int rows, int x, int y) const {
  return {columns, rows, [&](int column, int row) {
            const bool inside = column >= x && column < x + width && row >= y && row < y + height;
            return inside ? at(column - x, row - y) : Pixel{};
          }};
}

Image Image::map(const std::function<double(double)>& change) const {
  Image changed = *this;
  for (Pixel& pixel : changed.pixels) {
    for (double& sample : pixel) sample = change(sample);
  }
  return changed;
}

void Image::add(const Image& other) {
  for (size_t i = 0; i < pixels.size(); ++i) {
    for (size_t c = 0; c < 3; ++c) pixels[i][c] += other.pixels[i][c];
  }
}

double Image::mean(int channel) const {
  double sum = 0;
  for (const Pixel& pixel : pixels) sum += pixel[channel];
  return sum / static_cast<double>(pixels.size());
}

Rect Image::lit() const {
  int left = width;
  int top = height;
  int right = 0;
  int bottom = 0;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (at(x, y) == Pixel{}) continue;
      left = std::min(left, x);
      top = std::min(top, y);
      right = std::max(right, x + 1);
      bottom = y + 1;
    }
  }
  return right == 0 ? Rect{} : Rect{left, top, right - left, bottom - top};
}

double worst_error(const Image& got, const Image& want) {
  if (got.width != want.width || got.height != want.height) {
    throw std::runtime_error("the images differ in size");
  }
  double worst = 0;
  for (size_t i = 0; i < got.pixels.size(); ++i) {
    for (size_t c = 0; c < 3; ++c) {
      const double error = std::abs(got.pixels[i][c] - want.pixels[i][c]);
      if (std::isnan(error)) return error;
      worst = std::max(worst, error);
    }
  }
  return worst;
}

Image noise(int width, int height, int bits, unsigned seed) {
  std::mt19937 random(seed);
  const auto sample = [&] { return static_cast<double>(random() >> (32 - bits)); };
  return {width, height, [&](int, int) { return Pixel{sample(), sample(), sample()}; }};
}

Image ramp(int levels, int height, int column_width) {
  return {levels * column_width, height, [&](int x, int) {
            const int level = x / column_width;
            return grey(level);
          }};
}

}  // namespace lvds::test
