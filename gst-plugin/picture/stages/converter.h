// SPDX-License-Identifier: LGPL-2.1-or-later
// The first stage: scales a source to its place and turns it into RGB, a row at a time.
#pragma once

#include "picture/stages/matrix.h"
#include "picture/stages/scaler.h"

namespace lvds {

// One thread's rows.
struct alignas(64) Scratch {
  explicit Scratch(int width);

  [[nodiscard]] Planes planes() { return {rows[0].data(), rows[1].data(), rows[2].data()}; }
  [[nodiscard]] BytePlanes byte_planes(int x = 0) {
    return {&bytes[0][x], &bytes[1][x], &bytes[2][x]};
  }

  std::array<Aligned<int16_t>, 3> rows;
  Aligned<int16_t> samples;
  // Chroma rows that serve two rows of the panel are scaled once.
  std::array<Aligned<int16_t>, 3> scaled;
  std::array<const void*, 3> scaled_from{};
  std::array<Aligned<uint8_t>, 4> bytes;  // the last stays 0
  Aligned<uint8_t> pairs;
  Aligned<uint32_t> pixels;
  Destination destination;
  size_t worker = 0;
};

class Converter {
 public:
  explicit Converter(int panel_width) : panel_width_(panel_width) {}

  // `depth` sets the scale of the levels. Tables are rebuilt only for what has changed.
  void set(const Source& source, const Placement& placement, const Balance& balance, int depth);

  [[nodiscard]] const Rect& visible() const { return placement_.visible; }
  [[nodiscard]] size_t samples_needed() const;
  // Whether one loop makes a row from the frame.
  [[nodiscard]] bool is_direct() const { return short_cut_ != ShortCut::None || yuv_to_levels_; }

  // The visible part of row `y` as levels, at its place in `to`. Where they will only be
  // `rounded`, they are those of read_pixels().
  void read_planes(int y, Scratch& scratch, bool rounded, const Planes& to) const;

  // The whole of row `y` as pixels, where one loop gives them; else empty. They are
  // split only as `split` allows.
  [[nodiscard]] PixelRow read_pixels(int y, Split split, Scratch& scratch) const;

 private:
  enum class ShortCut { None, Ready, Rgb, Yuv };

  void choose_short_cut();
  [[nodiscard]] int source_column() const;
  [[nodiscard]] int source_row(int y) const;
  [[nodiscard]] RgbRow rgb_row(int y, const Scratch& scratch) const;
  [[nodiscard]] YuvRow yuv_row(int y, const Scratch& scratch) const;
  Planes scale_row(int y, Scratch& scratch) const;
  void scale_to_bytes(int y, Scratch& scratch) const;
  void read_bytes(int y, Scratch& scratch) const;

  int panel_width_;
  int depth_ = 8;
  Source source_;
  Placement placement_;
  std::vector<Scaler> scalers_;
  bool same_chroma_axes_ = false;
  LevelMatrix matrix_;
  ShortCut short_cut_ = ShortCut::None;
  bool yuv_to_levels_ = false;
  ByteMatrix byte_matrix_;
};

}  // namespace lvds
