// SPDX-License-Identifier: LGPL-2.1-or-later
// Carries a recipe out on the CPU: reads the frame, runs the stages, and writes the device's
// buffer.
#pragma once

#include "compose/director.h"
#include "compose/ring.h"
#include "picture/input/frame_source.h"
#include "picture/input/subtitles.h"
#include "picture/painter.h"
#include "picture/sampler.h"
#include "wire/row_writer.h"

namespace lvds {

// Where pictures end, and in what form.
struct Output {
  ext::Device& device;
  WireFormat wire;
  PixelDepth depth;  // what reaches the panel
  int threads = 0;
  Direction mounted = Direction::Identity;  // the turn that the device says its panel needs
};

// Gathers all that a picture's rows are made from.
struct SceneMaker {
  explicit SceneMaker(const Profile& profile) : panel{0, 0, profile.width, profile.height} {}

  // All but its source.
  Scene without_source(const Picture& picture, const Layout& layout,
                       const std::optional<ColourMap>& colour_map);
  // Valid until `source` is closed.
  Scene open(const Picture& picture, const Recipe& recipe);

  const Rect panel;
  FrameSource source;
  Subtitles subtitles;
};

class Drawer {
 public:
  Drawer(const Profile& profile, const Output& output);

  Survey survey(const Picture& picture, const Layout& layout, const Questions& questions);

  // Returns whether the same picture would look different in the next refresh.
  bool draw(const Job& job, const Recipe& recipe, Slot& slot);
  // A refresh went out that was not drawn here, so what the cells show is no longer known.
  void skip() { overdrive_.reset(); }

  // From dmabufs, by all surveys and drawings so far.
  [[nodiscard]] uint64_t bytes_read() const { return scenes_.source.bytes_read() + bytes_sampled_; }

  // A black RSDS refresh with /XAO low, which empties the cells before the power goes.
  void discharge(const Mode& mode, int64_t refresh, Slot& slot);

 private:
  Levels levels_for(const Job& job, const Recipe& recipe);
  Stages stages_of(const Job& job, const Recipe& recipe);
  OverdriveStage& overdrive_for(const Job& job, int full);
  Canvas canvas_in(Slot& slot, const Mode& mode, RasterPhase phase);

  const Profile& profile_;
  const Output output_;
  const GreyCurve curve_;
  Painter painter_;
  SceneMaker scenes_;
  // All but the overlays that decides a picture's levels, as last drawn.
  std::tuple<uint64_t, Rect, Orientation, Rect, std::optional<Deinterlacing>, bool, ScaleMethod,
             Balance, std::optional<ColourMap>, int>
      drawn_;
  Levels kept_ = Levels::Pass;
  bool was_repeated_ = false;
  std::optional<Sampler> sampler_;
  uint64_t bytes_sampled_ = 0;
  std::optional<LevelStage> levels_;
  std::optional<OverdriveStage> overdrive_;
  std::optional<Mode> overdrive_mode_;
  std::unique_ptr<RowWriter> writer_;
  Mode writer_mode_;
};

}  // namespace lvds
