// SPDX-License-Identifier: LGPL-2.1-or-later
// A video frame in memory, described so that one reader serves every common pixel format.
#pragma once

#include <optional>

#include "picture/rows.h"

namespace lvds {

// One direction of a component. Frame position p, in pixels, is at p * scale + offset samples.
struct SampleAxis {
  int samples = 0;
  double scale = 1;
  double offset = 0;
  double siting = 0;  // added to `offset` when samples are interpolated
  bool field = false;

  bool operator==(const SampleAxis&) const = default;
};

// Each sample is a bit field in a little-endian word of 1, 2 or 4 bytes; a row is such words.
struct SampleFormat {
  int word_bytes = 1;
  int shift = 0;
  int bits = 8;

  bool operator==(const SampleFormat&) const = default;
};

struct Component {
  const uint8_t* data = nullptr;
  ptrdiff_t stride = 0;
  SampleFormat format;
  SampleAxis x;
  SampleAxis y;

  [[nodiscard]] const uint8_t* at(int column, int row) const {
    return data + row * stride + static_cast<ptrdiff_t>(column) * format.word_bytes;
  }
};

enum class Transfer { Sdr, Pq, Hlg };

// CIE 1931 x and y of red, green, blue and white.
using Chromaticities = std::array<std::array<double, 2>, 4>;
inline constexpr Chromaticities kBt709Colours{
    {{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.3127, 0.329}}};

struct ColourSpace {
  bool yuv = false;
  bool full_range = true;
  int bits = 8;
  double kr = 0.2126;
  double kb = 0.0722;
  bool bt2020_primaries = false;
  Transfer transfer = Transfer::Sdr;
  double peak_nits = 1000;
  Chromaticities colours = kBt709Colours;  // only colour correction goes by these

  [[nodiscard]] bool needs_tone_map() const {
    return bt2020_primaries || transfer != Transfer::Sdr;
  }
  bool operator==(const ColourSpace&) const = default;
};

struct Source {
  std::array<Component, 3> components;  // Y, U, V or R, G, B
  Rect crop;
  ColourSpace colour;
  std::optional<Component> alpha;  // only on_black() reads it
};

// The even (0) or odd (1) lines of an interlaced frame, at their true height in it.
Source field_of(Source source, int field);

// In interlaced 4:2:0 the rows of chroma belong to the two fields in turn. This gives each row of
// `part` a copy of its own field's, in `storage`.
Source with_woven_chroma(Source source, const Rect& part, std::vector<uint8_t>& storage);

// A copy in `storage` with rows and columns exchanged.
Source transposed(const Source& source, std::vector<uint8_t>& storage);

// Equal for equal samples.
size_t fingerprint(const uint8_t* first_row, ptrdiff_t stride, size_t row_bytes, int rows);
size_t fingerprint(const Source& source);

}  // namespace lvds
