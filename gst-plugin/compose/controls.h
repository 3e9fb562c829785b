// SPDX-License-Identifier: LGPL-2.1-or-later
// What the user may change while the video plays.
#pragma once

#include "panel/signals.h"
#include "picture/fields.h"
#include "picture/input/own_overlay.h"
#include "picture/stages/dither.h"
#include "picture/stages/matrix.h"
#include "picture/stages/scaler.h"

namespace lvds {

enum class Overdrive { Auto, Off, Software };
enum class Opc { Off, Auto, Panel, Software };
enum class Offload { Auto, Off, Require, Exact };
enum class Fit { Contain, Cover };
enum class IdleAction { Dim, Blank };
// In the order of GstVideoOrientationMethod.
enum class Direction { Identity, Right, Half, Left, Mirror, Flip, Diagonal, OtherDiagonal, Auto };

struct PictureControls {
  Overdrive overdrive = Overdrive::Auto;
  Dither dither = Dither::Auto;
  bool grey_correction = false;
  double gamma = 2.2;
  Opc opc = Opc::Off;
  double opc_strength = 0.5;
  bool force_aspect_ratio = true;
  Fit fit = Fit::Contain;
  double overscan_percent = 0;
  bool active_format = true;
  ScaleMethod scale_method = ScaleMethod::Bilinear;
  Rect area;  // the render rectangle; empty for the whole panel
  Direction direction = Direction::Auto;
  Direction mounting = Direction::Auto;
  Composition logo;     // from overlay-file
  Composition overlay;  // over that
  Balance balance;
  bool colour_correction = false;
  bool ignore_alpha = true;
  bool deinterlace = true;
  DeinterlaceMethod deinterlace_method = DeinterlaceMethod::Adaptive;
  double idle_timeout_s = 0;
  IdleAction idle_action = IdleAction::Dim;

  bool operator==(const PictureControls&) const = default;
};

struct Controls {
  PictureControls picture;
  double dimming = 100;
  bool deep_dimming = false;
  double analog_dimming = 50;
  bool standby = false;
  bool aging = false;
  bool no_signal_pattern = false;
};

// Who dims for dark pictures: Off, Panel or Software.
inline Opc opc_for(Opc wanted, const SignalSet& wired) {
  if (wanted != Opc::Auto) return wanted;
  return wired[Signal::OpcEnable] ? Opc::Panel : Opc::Software;
}

}  // namespace lvds
