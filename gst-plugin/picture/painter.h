// The strip chain: takes each row of a scene through the stages that have work to do.
#pragma once

#include <span>

#include "picture/dither.h"
#include "picture/grey_curve.h"
#include "picture/opc.h"
#include "picture/overdrive.h"
#include "picture/scene.h"
#include "picture/workers.h"

namespace lvds {

// A stage that is null is not in the chain.
struct Stages {
  const LevelStage* levels = nullptr;
  OverdriveStage* overdrive = nullptr;
  Dither dither = Dither::None;
  int64_t refresh = 0;
};

class Painter {
 public:
  // Gets each row once, as x:R:G:B pixels, on any of the workers.
  using RowSink = std::function<void(int y, std::span<const uint32_t> pixels, size_t worker)>;

  Painter(int width, int height, unsigned threads);

  [[nodiscard]] size_t workers() const { return workers_.count(); }

  void set_scene(Scene scene, PixelDepth depth);

  // From a sample of the picture's rows and columns; the black bars are left out.
  Histogram histogram();

  void paint(const Stages& stages, const RowSink& sink);

 private:
  const uint32_t* paint_row(int y, const Stages& stages, Scratch& scratch) const;

  int width_;
  int height_;
  PixelDepth depth_;
  SceneReader reader_;
  Workers workers_;
  std::vector<Scratch> scratch_;
  std::array<Thresholds, 4> thresholds_{};
};

}  // namespace lvds
