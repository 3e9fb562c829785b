// SPDX-License-Identifier: LGPL-2.1-or-later
// Frames of seeded noise in the common layouts, made without GStreamer.
#pragma once

#include <random>

#include "picture/scene.h"

namespace lvds::test {

struct NoiseFormat {
  const char* name;
  bool yuv;
  std::array<SampleFormat, 3> samples;
  std::array<int, 3> planes;
};

inline constexpr NoiseFormat kBgrx{"BGRx", false, {{{4, 16, 8}, {4, 8, 8}, {4, 0, 8}}}, {0, 0, 0}};
inline constexpr NoiseFormat kI420{"I420", true, {{{1, 0, 8}, {1, 0, 8}, {1, 0, 8}}}, {0, 1, 2}};
inline constexpr NoiseFormat kNv12{"NV12", true, {{{1, 0, 8}, {2, 0, 8}, {2, 8, 8}}}, {0, 1, 1}};
inline constexpr NoiseFormat kP010{
    "P010", true, {{{2, 6, 10}, {4, 6, 10}, {4, 22, 10}}}, {0, 1, 1}};
inline constexpr std::array<NoiseFormat, 10> kNoiseFormats{{
    kBgrx,
    kI420,
    kNv12,
    {"RGBx", false, {{{4, 0, 8}, {4, 8, 8}, {4, 16, 8}}}, {0, 0, 0}},
    {"BGR10A2", false, {{{4, 20, 10}, {4, 10, 10}, {4, 0, 10}}}, {0, 0, 0}},
    {"YUY2", true, {{{2, 0, 8}, {4, 8, 8}, {4, 24, 8}}}, {0, 0, 0}},
    {"xRGB", false, {{{4, 8, 8}, {4, 16, 8}, {4, 24, 8}}}, {0, 0, 0}},
    {"NV21", true, {{{1, 0, 8}, {2, 8, 8}, {2, 0, 8}}}, {0, 1, 1}},
    kP010,
    {"I420_10LE", true, {{{2, 0, 10}, {2, 0, 10}, {2, 0, 10}}}, {0, 1, 2}},
}};

inline Aligned<uint32_t> noise(size_t words, unsigned seed) {
  std::mt19937 random(seed);
  Aligned<uint32_t> made(words);
  if (seed == 0) return made;
  for (uint32_t& word : made) word = static_cast<uint32_t>(random());
  return made;
}

struct NoiseFrame {
  // Seed 0 gives zeros, which take no time to make.
  NoiseFrame(const NoiseFormat& format, int width, int height, unsigned seed)
      : words(noise(3 * padded(width) * height, seed)) {
    // The bits above a low 10-bit sample are zero in real video.
    if (format.samples[0] == SampleFormat{2, 0, 10} && seed != 0) {
      for (uint32_t& word : words) word &= 0x03FF03FF;
    }
    for (size_t c = 0; c < 3; ++c) {
      const int across = format.yuv && c > 0 ? 2 : 1;
      const int down = format.planes[c] > 0 ? 2 : 1;
      source.components[c] = {
          reinterpret_cast<const uint8_t*>(&words[format.planes[c] * padded(width) * height]),
          static_cast<ptrdiff_t>(4 * padded(width)),
          format.samples[c],
          {(width + across - 1) / across, 1.0 / across},
          {(height + down - 1) / down, 1.0 / down}};
    }
    source.crop = {0, 0, width, height};
    source.colour = {.yuv = format.yuv, .full_range = !format.yuv, .bits = format.samples[0].bits};
  }

  Aligned<uint32_t> words;
  Source source;
};

}  // namespace lvds::test
