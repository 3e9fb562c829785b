// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/picture/ideal.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "panel/error.h"

namespace lvds::test {
namespace {

// A sample is zero + span * value.
struct Scale {
  double luma_zero;
  double luma_span;
  double chroma_zero;
  double chroma_span;
};

Scale scale_of(const Coding& coding) {
  const double unit = 1 << (coding.bits - 8);
  if (coding.full_range) return {0, 256 * unit - 1, 128 * unit, 256 * unit - 1};
  return {16 * unit, 219 * unit, 128 * unit, 224 * unit};
}

// The first pixel of a sample's group, and the sample's weight.
using Weights = std::vector<std::pair<int, double>>;

std::vector<Weights> weights_for(int pixels, int outputs, int group, bool cosited) {
  const double ratio = static_cast<double>(pixels) / outputs;
  const double radius = std::max<double>(group, ratio);
  std::vector<Weights> all(outputs);
  for (int i = 0; i < outputs; ++i) {
    double total = 0;
    for (int first = 0; first < pixels; first += group) {
      const double centre = first + (cosited ? 0.5 : group / 2.0);
      const double weight = radius - std::abs(centre - (i + 0.5) * ratio);
      if (weight <= 0) continue;
      all[i].emplace_back(first, weight);
      total += weight;
    }
    for (auto& entry : all[i]) entry.second /= total;
  }
  return all;
}

}  // namespace

std::string Coding::field() const {
  return cat("colorimetry=(string)", full_range ? 1 : 2, ":", matrix.code, ":5:1");
}

Pixel Coding::to_rgb(const Pixel& yuv) const {
  const Scale scale = scale_of(*this);
  const auto [kr, kb, code] = matrix;
  const double y = (yuv[0] - scale.luma_zero) / scale.luma_span;
  const double blue = y + (yuv[1] - scale.chroma_zero) / scale.chroma_span * 2 * (1 - kb);
  const double red = y + (yuv[2] - scale.chroma_zero) / scale.chroma_span * 2 * (1 - kr);
  const double green = (y - kr * red - kb * blue) / (1 - kr - kb);
  return {std::clamp(red, 0.0, 1.0), std::clamp(green, 0.0, 1.0), std::clamp(blue, 0.0, 1.0)};
}

Pixel Coding::to_yuv(const Pixel& rgb) const {
  const Scale scale = scale_of(*this);
  const auto [kr, kb, code] = matrix;
  const double y = kr * rgb[0] + (1 - kr - kb) * rgb[1] + kb * rgb[2];
  return {scale.luma_zero + scale.luma_span * y,
          scale.chroma_zero + scale.chroma_span * (rgb[2] - y) / (2 * (1 - kb)),
          scale.chroma_zero + scale.chroma_span * (rgb[0] - y) / (2 * (1 - kr))};
}

Image Coding::to_levels(const Image& yuv, double top) const {
  Image levels = yuv;
  for (Pixel& pixel : levels.pixels) {
    pixel = to_rgb(pixel);
    for (double& sample : pixel) sample *= top;
  }
  return levels;
}

Image stretched(const Image& samples, int width, int height, Chroma chroma) {
  const std::array across{weights_for(samples.width, width, 1, false),
                          weights_for(samples.width, width, chroma.across, chroma.cosited)};
  const std::array down{weights_for(samples.height, height, 1, false),
                        weights_for(samples.height, height, chroma.down, false)};
  return {width, height, [&](int x, int y) {
            Pixel sum{};
            for (size_t c = 0; c < 3; ++c) {
              for (const auto& [row, vertical] : down[c == 0 ? 0 : 1][y]) {
                for (const auto& [column, horizontal] : across[c == 0 ? 0 : 1][x]) {
                  sum[c] += vertical * horizontal * samples.at(column, row)[c];
                }
              }
            }
            return sum;
          }};
}

double cell_after(double from, double sent, double response_ms, double refresh_hz) {
  const double time_constant_ms = response_ms / (std::log(0.9) - std::log(0.1));
  return sent + (from - sent) * std::exp(-1000 / refresh_hz / time_constant_ms);
}

double lg_light(double level) {
  constexpr std::array kPercent{0.08, 0.27, 1.04, 2.49, 4.68, 7.66, 11.5, 16.1, 21.6,
                                28.1, 35.4, 43.7, 53.0, 63.2, 74.5, 86.7, 100.0};
  const auto level_at = [](int point) { return std::clamp(64.0 * point - 1, 0.0, 1020.0); };
  const auto root_at = [&](int point) {
    return std::pow((kPercent[point] - kPercent[0]) / (100 - kPercent[0]), 1 / 2.2);
  };
  const int below = std::min(15, static_cast<int>(level + 1) / 64);
  const double part = (level - level_at(below)) / (level_at(below + 1) - level_at(below));
  return std::pow(std::lerp(root_at(below), root_at(below + 1), std::min(part, 1.0)), 2.2);
}

std::array<double, 256> histogram_of(const Image& levels) {
  std::array<double, 256> counts{};
  for (const Pixel& pixel : levels.pixels) {
    for (const double level : pixel) ++counts.at(std::lround(level));
  }
  return counts;
}

double ideal_clip_level(const std::array<double, 256>& histogram, double decibels) {
  const double allowed = std::accumulate(histogram.begin(), histogram.end(), 0.0) * 255 * 255 /
                         std::pow(10, decibels / 10);
  constexpr int kSteps = 16;
  for (int step = 255 * kSteps; step > 0; --step) {
    const double lower = (step - 1.0) / kSteps;
    double error = 0;
    for (int level = 255; level > lower; --level) {
      error += histogram[level] * (level - lower) * (level - lower);
    }
    if (error > allowed) return static_cast<double>(step) / kSteps;
  }
  return 0;
}

}  // namespace lvds::test
