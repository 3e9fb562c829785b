// SPDX-License-Identifier: LGPL-2.1-or-later
// What the user sets before the start. compose/controls.h has what may change while playing.
#pragma once

#include "compose/controls.h"
#include "ext/device.h"
#include "panel/link.h"

namespace lvds {

enum class Payload { Auto, Lanes, Rgb };

struct Fraction {
  int numerator = 0;
  int denominator = 1;

  bool operator==(const Fraction&) const = default;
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
  Offload offload = Offload::Auto;
  bool lingers = false;  // the next video may come with the panel still lit

  bool operator==(const Settings&) const = default;
};

}  // namespace lvds
