// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/matrix.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lvds {
namespace {

using Triple = std::array<double, 3>;

// The samples that stand for black, and the distance from there to white or across the chroma
// range.
struct Coding {
  double black;
  double luma_span;
  double chroma_zero;
  double chroma_span;
};

Coding coding_of(const ColourSpace& colour) {
  constexpr double kByte = 1 << (kWorkBits - 8);
  const double full = full_level(colour.bits);
  if (colour.full_range) return {0, full, 128 * kByte, full};
  return {16 * kByte, 219 * kByte, 128 * kByte, 224 * kByte};
}

// R, G, B of 0 to 1 for three 14-bit samples.
Triple to_rgb(const ColourSpace& colour, const Balance& balance, const Triple& sample) {
  const Coding coding = coding_of(colour);
  const double kr = colour.kr;
  const double kb = colour.kb;
  const double kg = 1 - kr - kb;
  const auto level = [&](double value) { return (value - coding.black) / coding.luma_span; };
  double y = level(sample[0]);
  double u = (sample[1] - coding.chroma_zero) / coding.chroma_span;
  double v = (sample[2] - coding.chroma_zero) / coding.chroma_span;
  if (!colour.yuv) {
    y = kr * level(sample[0]) + kg * level(sample[1]) + kb * level(sample[2]);
    u = (level(sample[2]) - y) / (2 * (1 - kb));
    v = (level(sample[0]) - y) / (2 * (1 - kr));
  }
  y = y * balance.contrast + balance.brightness;
  const double cos = balance.saturation * std::cos(balance.hue * std::numbers::pi);
  const double sin = balance.saturation * std::sin(balance.hue * std::numbers::pi);
  const double red = y + 2 * (1 - kr) * (v * cos - u * sin);
  const double blue = y + 2 * (1 - kb) * (u * cos + v * sin);
  return {red, (y - kr * red - kb * blue) / kg, blue};
}

// slopes[channel][component]: the change in a level of 0 to `full` for each step of a sample.
std::array<Triple, 3> slopes_of(const ColourSpace& colour, const Balance& balance, int full) {
  const Triple origin = to_rgb(colour, balance, {});
  std::array<Triple, 3> slopes{};
  for (size_t component = 0; component < 3; ++component) {
    Triple sample{};
    sample[component] = 1;
    const Triple moved = to_rgb(colour, balance, sample);
    for (size_t c = 0; c < 3; ++c) slopes[c][component] = (moved[c] - origin[c]) * full;
  }
  return slopes;
}

}  // namespace

LevelMatrix level_matrix(const ColourSpace& colour, const Balance& balance, int full) {
  const auto slopes = slopes_of(colour, balance, full);
  double steepest = 0;
  for (const Triple& row : slopes) {
    for (const double slope : row) steepest = std::max(steepest, std::abs(slope));
  }
  LevelMatrix matrix;
  matrix.full = full;
  matrix.shift = kMatrixShift;
  while (steepest * (1 << matrix.shift) > 32000) --matrix.shift;
  const double unit = 1 << matrix.shift;

  // Black is made exact, and white is rounded up to the clamp, so that dither leaves both pure.
  const Coding coding = coding_of(colour);
  matrix.black = static_cast<int>(coding.black);
  const double other = colour.yuv ? coding.chroma_zero : coding.black;
  const Triple black{coding.black, other, other};
  const Triple black_rgb = to_rgb(colour, balance, black);
  for (size_t c = 0; c < 3; ++c) {
    double offset = black_rgb[c] * full * unit + unit / 2;
    for (size_t i = 0; i < 3; ++i) {
      const bool makes_white = i == (colour.yuv ? 0 : c);
      const double exact = slopes[c][i] * unit;
      const double factor = makes_white ? std::ceil(exact - 1e-3) : std::round(exact);
      matrix.factors[c][i] = static_cast<int16_t>(factor);
      offset -= factor * black[i];
    }
    matrix.offsets[c] = static_cast<int32_t>(std::lround(offset));
  }
  return matrix;
}

ByteMatrix byte_matrix(const ColourSpace& colour) {
  const int full = full_level(8);
  const auto slopes = slopes_of(colour, {}, full);
  const auto fixed = [](double value, int bits) {
    return static_cast<int16_t>(std::lround(value * (1 << bits)));
  };
  const double black = coding_of(colour).black * slopes[0][0];
  return {fixed(slopes[0][0], 14), fixed(32 - black, 0),    fixed(slopes[0][2], 13),
          fixed(slopes[1][1], 13), fixed(slopes[1][2], 13), fixed(slopes[2][1], 13)};
}

}  // namespace lvds
