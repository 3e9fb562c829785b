// SPDX-License-Identifier: LGPL-2.1-or-later
// All that is decided about one refresh, as a plain value. Whoever carries it out decides nothing.
#pragma once

#include "compose/layout.h"
#include "picture/stages/gamut.h"
#include "picture/stages/grey_curve.h"

namespace lvds {

struct Recipe {
  Layout layout;
  std::optional<Deinterlacing> deinterlacing;  // nothing where the frame is shown whole
  bool blend_alpha = false;                    // on black; false for a format that has no alpha
  ScaleMethod scale_method = ScaleMethod::Bilinear;
  Balance balance;
  std::optional<ColourMap> colour_map;  // in linear light, after the balance and before `levels`
  std::optional<LevelGoal> levels;      // nothing where no level changes
  bool overdrive = false;
  Dither dither = Dither::None;
  PixelDepth depth;

  bool follows_picture = false;       // OPC may change the levels with each picture
  double opc_factor = 1;              // of the backlight's duty
  std::optional<int64_t> changes_at;  // a later refresh at which this picture needs a new recipe
};

}  // namespace lvds
