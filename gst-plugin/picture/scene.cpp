// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/scene.h"

#include <algorithm>
#include <utility>

#include "picture/geometry.h"

namespace lvds {

void SceneReader::set_scene(Scene scene, int depth) {
  const Source& source = scene.source;
  const Placement placement{source.crop,  scene.target, intersect(scene.target, panel_),
                            scene.flip_x, scene.flip_y, scene.scale_method};
  if (!source.colour.needs_tone_map() && !scene.colour_map) {
    tone_map_.reset();
  } else if (!tone_map_ || source.colour != scene_.source.colour || depth != depth_ ||
             scene.colour_map != scene_.colour_map) {
    tone_map_.emplace(source.colour, full_level(depth), scene.colour_map);
  }
  converter_.set(source, placement, scene.balance, depth);
  scene_ = std::move(scene);
  depth_ = depth;
  if (keeps_levels()) kept_.resize(3 * padded(panel_.width) * panel_.height);
}

void SceneReader::prepare(Scratch& scratch) const {
  scratch.scaled_from = {};
  scratch.destination = {};
  scratch.samples.resize(std::max(scratch.samples.size(), samples_needed()));
}

void SceneReader::make_rows_for(int y) const {
  if (!scene_.make_rows || !visible().has_row(y)) return;
  const Rect part = filtered_part({0, y, panel_.width, 1}, scene_.source.crop,
                                  {.flip_y = scene_.flip_y}, scene_.target);
  scene_.make_rows(part.y, part.y + part.height);
}

bool SceneReader::has_overlay(int y) const {
  return std::any_of(scene_.overlays.begin(), scene_.overlays.end(),
                     [&](const Overlay& overlay) { return overlay.place.has_row(y); });
}

void SceneReader::convert(int y, Scratch& scratch, bool rounded, const Planes& to) const {
  const Rect picture = visible().has_row(y) ? visible() : Rect{};
  if (!picture.empty()) {
    make_rows_for(y);
    converter_.read_planes(y, scratch, rounded && !tone_map_, to);
    if (tone_map_) tone_map_->apply(from_column(to, picture.x), picture.width);
  }
  // Beyond the panel's edge too: later stages use whole vectors of levels to index tables.
  const auto cleared = static_cast<int>(padded(panel_.width) - kRowSlack);
  for (int16_t* row : to) clear_sides(row, picture, cleared);
}

Planes SceneReader::read_planes(int y, Scratch& scratch, bool rounded, bool changes) const {
  const Planes planes = scratch.planes();
  if (keeps_levels()) {
    const size_t size = padded(panel_.width);
    int16_t* row = &kept_[3 * size * y];
    const Planes kept{row, row + size, row + 2 * size};
    if (scene_.levels == Levels::Keep) convert(y, scratch, rounded, kept);
    if (!changes && !has_overlay(y)) return kept;
    for (size_t c = 0; c < 3; ++c) std::copy_n(kept[c], size - kRowSlack, planes[c]);
  } else {
    convert(y, scratch, rounded, planes);
  }
  for (const Overlay& overlay : scene_.overlays) {
    const Rect part = intersect(overlay.place, {0, y, panel_.width, 1});
    if (part.empty()) continue;
    const uint8_t* pixels = overlay.pixels + (y - overlay.place.y) * overlay.stride +
                            ptrdiff_t{4} * (part.x - overlay.place.x);
    blend_pixels(pixels, part.width, full_level(depth_), from_column(planes, part.x));
  }
  return planes;
}

PixelRow SceneReader::read_pixels(int y, Split split, Scratch& scratch) const {
  if (tone_map_ && visible().has_row(y)) return {};
  make_rows_for(y);
  return converter_.read_pixels(y, split, scratch);
}

}  // namespace lvds
