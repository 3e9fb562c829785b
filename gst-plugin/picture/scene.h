// Reads a scene (a frame, its place and its subtitles) as rows of RGB at the panel's size.
#pragma once

#include <optional>

#include "picture/colour.h"
#include "picture/scaler.h"
#include "picture/tone_map.h"

namespace lvds {

// Premultiplied A:R:G:B pixels that are already at the size of `place`.
struct Overlay {
  const uint8_t* pixels = nullptr;
  ptrdiff_t stride = 0;
  Rect place;
};

struct Scene {
  Source source;
  Rect target;  // may reach beyond the panel
  bool flip_x = false;
  bool flip_y = false;
  Balance balance;
  std::vector<Overlay> overlays;
};

// One thread's rows.
struct alignas(64) Scratch {
  explicit Scratch(int width);

  [[nodiscard]] Planes planes(int x = 0) { return {&rows[0][x], &rows[1][x], &rows[2][x]}; }

  std::array<Aligned<int16_t>, 3> rows;
  Aligned<int16_t> samples;
  // Chroma rows that serve two rows of the panel are scaled once.
  std::array<Aligned<int16_t>, 3> scaled;
  std::array<const void*, 3> scaled_from{};
  Aligned<uint32_t> pixels;
  Destination destination;
};

class SceneReader {
 public:
  SceneReader(int width, int height) : panel_{0, 0, width, height} {}

  // `depth` sets the scale of the levels. Tables are rebuilt only for what has changed.
  void set_scene(Scene scene, int depth);

  [[nodiscard]] const Rect& visible() const { return placement_.visible; }
  [[nodiscard]] size_t samples_needed() const;

  [[nodiscard]] bool has_overlay(int y) const;

  // Row `y` as levels, in the scratch planes. Where they will only be `rounded`, they are made from
  // the pixels of a short cut, so that overdrive or a subtitle changes no pixel but its own.
  void read_planes(int y, Scratch& scratch, bool rounded = false) const;

  // Row `y` as pixels, without overlays, where a short cut gives them; else empty. They may be
  // split.
  [[nodiscard]] PixelRow read_pixels(int y, Split split, Scratch& scratch) const;

 private:
  enum class ShortCut { None, Ready, Rgb, Yuv, DeepYuv };

  void choose_short_cut(int depth);
  void convert_row(int y, Scratch& scratch) const;

  Rect panel_;
  int depth_ = 8;
  Scene scene_;
  Placement placement_;
  std::vector<Scaler> scalers_;
  LevelMatrix matrix_;
  std::optional<ToneMap> tone_map_;
  ShortCut short_cut_ = ShortCut::None;
  ByteMatrix byte_matrix_;
};

}  // namespace lvds
