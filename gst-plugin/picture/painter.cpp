// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/painter.h"

#include <utility>

#include "simd/interleave.h"

namespace lvds {

Painter::Painter(int width, int height, unsigned threads)
    : width_(width),
      height_(height),
      reader_(width, height),
      workers_(threads),
      scratch_(workers_.count(), Scratch(width)) {
  for (size_t worker = 0; worker < scratch_.size(); ++worker) scratch_[worker].worker = worker;
}

void Painter::set_scene(Scene scene, PixelDepth depth) {
  depth_ = depth;
  reader_.set_scene(std::move(scene), depth.bits);
  for (Scratch& scratch : scratch_) reader_.prepare(scratch);
}

PixelRow Painter::paint_row(int y, const Stages& stages, Scratch& scratch) const {
  const bool rounded = stages.levels == nullptr && stages.dither == Dither::None;
  if (rounded && stages.overdrive == nullptr && !reader_.has_overlay(y) &&
      !reader_.keeps_levels()) {
    const PixelRow row = reader_.read_pixels(y, stages.split, scratch);
    if (!row.empty()) return row;
  }
  const Planes planes = reader_.read_planes(
      y, scratch, rounded, stages.levels != nullptr || stages.overdrive != nullptr);
  if (stages.levels != nullptr) {
    for (int16_t* row : planes) stages.levels->apply(row, width_);
  }
  if (stages.overdrive != nullptr) stages.overdrive->apply(planes, y);
  if (stages.split == Split::Bytes || stages.split == Split::Either) {
    planes_to_bytes(planes, width_, depth_.bits, thresholds_[y % 4], scratch.byte_planes());
    return {.bytes = scratch.byte_planes()};
  }
  if (stages.split != Split::None) {
    planes_to_deep_bytes(planes, width_, stages.split, thresholds_[y % 4], scratch.byte_planes(),
                         scratch.pairs.data());
    return {.bytes = scratch.byte_planes(), .pairs = scratch.pairs.data()};
  }
  planes_to_pixels(planes, width_, depth_, thresholds_[y % 4], scratch.pixels.data());
  return {{scratch.pixels.data(), static_cast<size_t>(width_)}};
}

void Painter::paint(const Stages& stages, const RowSink& sink, Destination first_row,
                    size_t stride) {
  for (int y = 0; y < 4; ++y) {
    thresholds_[y] = dither_thresholds(stages.dither, depth_.bits, y, stages.refresh);
  }
  workers_.run(height_, [&](int first, int end, size_t worker) {
    for (int y = first; y < end; ++y) {
      scratch_[worker].destination = {first_row.data + y * stride, first_row.pixel_bytes};
      sink(y, paint_row(y, stages, scratch_[worker]), worker);
    }
    finish_stores();
  });
}

}  // namespace lvds
