// SPDX-License-Identifier: LGPL-2.1-or-later
// The vector loops that turn samples into RGB.
#pragma once

#include "picture/rows.h"

namespace lvds {

// Only a strong colour balance needs a smaller one.
inline constexpr int kMatrixShift = 13;

// level[c] = (factors[c] . samples + offsets[c]) >> shift, held to 0 ... full
struct LevelMatrix {
  std::array<std::array<int16_t, 3>, 3> factors{};
  std::array<int32_t, 3> offsets{};
  int shift = 0;
  int full = 0;
  int black = 0;  // the first sample's value for it

  // Where the hue is not turned, red has nothing of U and blue nothing of V.
  [[nodiscard]] bool sparse() const { return factors[0][1] == 0 && factors[2][2] == 0; }
};

// The luma factor has 14 fraction bits, the offset 6, and the chroma factors 13.
struct ByteMatrix {
  int16_t luma = 0;
  int16_t offset = 0;
  int16_t red_v = 0;
  int16_t green_u = 0;
  int16_t green_v = 0;
  int16_t blue_u = 0;
};

// A row of YUV with one chroma pair for two pixels. `v` is null where `u` holds U, V pairs.
struct YuvRow {
  const uint8_t* y;
  const uint8_t* u;
  const uint8_t* v;
  int bits = 8;
  // The distances to the rows that will be read next, for prefetching.
  ptrdiff_t y_ahead = 0;
  ptrdiff_t chroma_ahead = 0;
  Destination destination;
};

// A copy of a row's last pixels, up to 64 bytes of luma, that may be read in whole vectors.
struct RowEnd {
  RowEnd(const YuvRow& whole, size_t first, size_t count);
  RowEnd(const RowEnd&) = delete;
  RowEnd& operator=(const RowEnd&) = delete;

  std::array<std::array<uint8_t, 64>, 3> samples{};
  YuvRow row;
};

// A row of 32-bit words with fields of 8 or 10 bits for R, G and B.
struct RgbRow {
  const uint8_t* words;
  std::array<int, 3> shifts;
  int bits;
  ptrdiff_t ahead = 0;
  Destination destination;
};

void apply_matrix(const LevelMatrix& matrix, const Planes& samples, size_t count,
                  const Planes& planes, Destination destination);

// The same for an 8-bit link, rounded, by a matrix with kMatrixShift.
void matrix_to_bytes(const LevelMatrix& matrix, const Planes& samples, size_t count,
                     const BytePlanes& out);

// The whole conversion in one loop. These four read no byte beyond `count` pixels.
void yuv_to_bytes(const ByteMatrix& matrix, const YuvRow& row, size_t count, const BytePlanes& out);

// The fields are three neighbouring bytes.
void rgb_to_bytes(const RgbRow& row, size_t count, const BytePlanes& out);

// The levels that apply_matrix() would give, by the matrix of YUV with no colour balance. Where
// samples have 10 bits, pairs have them at the top of 16, and planes at the bottom.
void yuv_to_levels(const LevelMatrix& matrix, const YuvRow& row, size_t count, const Planes& out);

// To 10-bit pixels. Fields of 8 bits repeat their top ones to make 10.
void deep_rgb_to_pixels(const RgbRow& row, size_t count, uint32_t* pixels);

// Lays premultiplied A:R:G:B pixels over the planes.
void blend_pixels(const uint8_t* argb, size_t count, int full, const Planes& planes);

}  // namespace lvds
