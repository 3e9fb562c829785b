// SPDX-License-Identifier: LGPL-2.1-or-later
// What the standards' formulas give, in floating point. It shares no code with the sink.
#pragma once

#include <string>

#include "tests/picture/image.h"

namespace lvds::test {

// The luma weights of red and blue, and the matrix's number in a colorimetry string.
struct Matrix {
  double kr;
  double kb;
  int code;
};
inline constexpr Matrix kBt601{0.299, 0.114, 4};
inline constexpr Matrix kBt709{0.2126, 0.0722, 3};
inline constexpr Matrix kBt2020{0.2627, 0.0593, 6};

struct Coding {
  Matrix matrix = kBt709;
  bool full_range = false;
  int bits = 8;

  // As a field of caps, with BT.709's transfer and primaries.
  [[nodiscard]] std::string field() const;
  // R, G, B of 0 to 1, by ITU-T H.273.
  [[nodiscard]] Pixel to_rgb(const Pixel& yuv) const;
  [[nodiscard]] Pixel to_yuv(const Pixel& rgb) const;
  // R, G, B of 0 to `top`.
  [[nodiscard]] Image to_levels(const Image& yuv, double top) const;
};

// How chroma is stored: one sample for `across` by `down` pixels, in their middle or, if
// `cosited`, in line with their first column.
struct Chroma {
  int across = 1;
  int down = 1;
  bool cosited = false;
};

// Resampled with a triangle that is one sample or one output pixel wide on each side, whichever is
// more. `samples` has its chroma repeated for each pixel.
Image stretched(const Image& samples, int width, int height, Chroma chroma = {});

// Where a cell is after one refresh, if it nears `sent` exponentially and takes `response_ms` from
// 10% to 90% of a step.
double cell_after(double from, double sent, double response_ms, double refresh_hz);

// The LC320WUD's light above its black, 0 to 1, for a level of 0 to 1023. Between the datasheet's
// points, its 2.2th root is taken as straight.
double lg_light(double level);

std::array<double, 256> histogram_of(const Image& levels);

// The lowest level at which the samples of a histogram can be clipped with a PSNR of `decibels`.
double ideal_clip_level(const std::array<double, 256>& histogram, double decibels);

}  // namespace lvds::test
