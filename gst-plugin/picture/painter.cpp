#include "picture/painter.h"

#include <algorithm>

namespace lvds {
namespace {

constexpr int kSampledRows = 96;
constexpr int kSampledColumns = 192;

}  // namespace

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
  for (Scratch& scratch : scratch_) {
    scratch.scaled_from = {};
    scratch.destination = {};
    scratch.samples.resize(std::max(scratch.samples.size(), reader_.samples_needed()));
  }
}

Histogram Painter::histogram() {
  const Rect& picture = reader_.visible();
  const int row_step = std::max(1, picture.height / kSampledRows);
  const int column_step = std::max(1, picture.width / kSampledColumns);
  const int to_byte = (255 << 16) / full_level(depth_.bits);
  std::array<Histogram, 3> counts{};  // one for each colour, so that no count waits for another
  // The sampled places wander, so that no regular pattern in the picture can hide between them.
  for (int i = 0; (i + 1) * row_step <= picture.height; ++i) {
    reader_.read_planes(picture.y + i * row_step + i * 7 % row_step, scratch_[0]);
    const Planes planes = scratch_[0].planes(picture.x);
    for (int x = i % column_step; x < picture.width; x += column_step) {
      for (size_t c = 0; c < 3; ++c) ++counts[c][(planes[c][x] * to_byte + 0x8000) >> 16];
    }
  }
  for (size_t level = 0; level < 256; ++level)
    counts[0][level] += counts[1][level] + counts[2][level];
  return counts[0];
}

PixelRow Painter::paint_row(int y, const Stages& stages, Scratch& scratch) const {
  const bool rounded = stages.levels == nullptr && stages.dither == Dither::None;
  if (rounded && stages.overdrive == nullptr && !reader_.has_overlay(y)) {
    const PixelRow row = reader_.read_pixels(y, stages.split, scratch);
    if (!row.empty()) return row;
  }
  reader_.read_planes(y, scratch, rounded);
  const Planes planes = scratch.planes();
  if (stages.levels != nullptr) {
    for (int16_t* row : planes) stages.levels->apply(row, width_);
  }
  if (stages.overdrive != nullptr) stages.overdrive->apply(planes, y);
  if (stages.split == Split::Bytes || stages.split == Split::Either) {
    planes_to_bytes(planes, width_, depth_.bits, thresholds_[y % 4], scratch.byte_planes());
    return {.bytes = scratch.byte_planes()};
  }
  planes_to_pixels(planes, width_, depth_, stages.split, thresholds_[y % 4], scratch.pixels.data());
  return {{scratch.pixels.data(), static_cast<size_t>(width_)}, stages.split != Split::None};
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
  });
}

}  // namespace lvds
