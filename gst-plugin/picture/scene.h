// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a scene (a frame, its place and its subtitles) as rows of RGB at the panel's size.
#pragma once

#include <functional>
#include <optional>

#include "picture/stages/converter.h"
#include "picture/stages/tone_map.h"

namespace lvds {

// Premultiplied A:R:G:B pixels that are already at the size of `place`.
struct Overlay {
  const uint8_t* pixels = nullptr;
  ptrdiff_t stride = 0;
  Rect place;
};

// A picture that is drawn for several refreshes need be scaled and converted only once.
enum class Levels {
  Pass,  // they are not kept
  Keep,
  Reuse,  // the scene is the last one but for its overlays, and that had Keep or Reuse
};

struct Scene {
  Source source;
  Rect target;  // may reach beyond the panel
  bool flip_x = false;
  bool flip_y = false;
  Balance balance;
  std::vector<Overlay> overlays;
  std::optional<ColourMap> colour_map;
  ScaleMethod scale_method = ScaleMethod::Bilinear;
  Levels levels = Levels::Pass;
  // If set, it makes rows of the source just before they are read, on any of the workers.
  std::function<void(int first_row, int end_row)> make_rows;
};

class SceneReader {
 public:
  SceneReader(int width, int height) : panel_{0, 0, width, height}, converter_(width) {}

  // `depth` sets the scale of the levels. Tables are rebuilt only for what has changed.
  void set_scene(Scene scene, int depth);

  [[nodiscard]] const Rect& visible() const { return converter_.visible(); }
  [[nodiscard]] size_t samples_needed() const { return converter_.samples_needed(); }

  // Before a scratch serves the scene for the first time.
  void prepare(Scratch& scratch) const;

  [[nodiscard]] bool has_overlay(int y) const;

  // Not where one loop makes them from the frame, which is a quarter of their size.
  [[nodiscard]] bool keeps_levels() const {
    return scene_.levels != Levels::Pass && (tone_map_ || !converter_.is_direct());
  }

  // Row `y` as levels, which the caller may write to only if it says that it `changes` them. Where
  // they will only be `rounded`, they are made from the pixels of a short cut, so that overdrive or
  // a subtitle changes no pixel but its own.
  Planes read_planes(int y, Scratch& scratch, bool rounded = false, bool changes = false) const;

  // Row `y` as pixels, without overlays, where a short cut gives them; else empty. They may be
  // split.
  [[nodiscard]] PixelRow read_pixels(int y, Split split, Scratch& scratch) const;

 private:
  void make_rows_for(int y) const;
  void convert(int y, Scratch& scratch, bool rounded, const Planes& to) const;

  Rect panel_;
  int depth_ = 8;
  Scene scene_;
  Converter converter_;
  std::optional<ToneMap> tone_map_;
  // Each worker writes its own rows.
  mutable Aligned<int16_t> kept_;
};

}  // namespace lvds
