// All that the user can set: what is fixed while the panel runs, and what may change.
#pragma once

#include <gst/video/video.h>

#include "ext/device.h"
#include "panel/link.h"
#include "picture/colour.h"
#include "picture/dither.h"

namespace lvds {

enum class Payload { Auto, Lanes, Rgb };
enum class Overdrive { Auto, Off, Software };
enum class Opc { Off, Auto, Panel, Software };
enum class IdleAction { Dim, Blank };

struct Fraction {
  int numerator = 0;
  int denominator = 1;
};

struct Settings {
  std::string panel = "auto";
  ext::DeviceChoice device;
  std::string board;
  Mapping mapping = Mapping::Auto;
  int bit_depth = 0;
  Payload payload = Payload::Auto;
  Framing framing = Framing::Raster;
  Mapping encoder_mapping = Mapping::Auto;
  Fraction refresh_rate;
  int threads = 0;
  std::string trace;
  std::string snapshot;
};

struct PictureControls {
  Overdrive overdrive = Overdrive::Auto;
  Dither dither = Dither::Auto;
  bool grey_correction = false;
  double gamma = 2.2;
  Opc opc = Opc::Off;
  double opc_strength = 0.5;
  bool force_aspect_ratio = true;
  Rect area;  // the render rectangle; empty for the whole panel
  GstVideoOrientationMethod direction = GST_VIDEO_ORIENTATION_AUTO;
  Balance balance;
  bool deinterlace = true;
  double idle_timeout_s = 0;
  IdleAction idle_action = IdleAction::Dim;

  bool operator==(const PictureControls&) const = default;
};

struct Controls {
  PictureControls picture;
  double dimming = 100;
  bool deep_dimming = false;
  double analog_dimming = 50;
  bool aging = false;
  bool no_signal_pattern = false;
};

}  // namespace lvds
