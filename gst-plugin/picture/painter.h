// SPDX-License-Identifier: LGPL-2.1-or-later
// The strip chain: takes each row of a scene through the stages that have work to do.
#pragma once

#include "picture/scene.h"
#include "picture/stages/dither.h"
#include "picture/stages/grey_curve.h"
#include "picture/stages/opc.h"
#include "picture/stages/overdrive.h"
#include "picture/workers.h"

namespace lvds {

// A stage that is null is not in the chain.
struct Stages {
  const LevelStage* levels = nullptr;
  OverdriveStage* overdrive = nullptr;
  Dither dither = Dither::None;
  int64_t refresh = 0;
  Split split = Split::None;  // what the sink can take besides whole pixels, at this depth
};

class Painter {
 public:
  // Gets each row once, as x:R:G:B pixels or split, on any of the workers.
  using RowSink = std::function<void(int y, const PixelRow& row, size_t worker)>;

  Painter(int width, int height, unsigned threads);

  [[nodiscard]] size_t workers() const { return workers_.count(); }

  void set_scene(Scene scene, PixelDepth depth);

  // `first_row` and `stride` say where the sink will write, for prefetching.
  void paint(const Stages& stages, const RowSink& sink, Destination first_row = {},
             size_t stride = 0);

 private:
  PixelRow paint_row(int y, const Stages& stages, Scratch& scratch) const;

  int width_;
  int height_;
  PixelDepth depth_;
  SceneReader reader_;
  Workers workers_;
  std::vector<Scratch> scratch_;
  std::array<Thresholds, 4> thresholds_{};
};

}  // namespace lvds
