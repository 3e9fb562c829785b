// SPDX-License-Identifier: LGPL-2.1-or-later
// Measures software OPC on a clip from outside: from the captured levels and the traced duty alone.
#pragma once

#include "tests/picture/panel.h"

namespace lvds::bench {

struct Lamp {
  std::function<double(double level)> light;  // 0 to 1, for a level of 0 to 255 at full duty
  double least_duty;                          // 0 to 1
};

struct OpcFigures {
  double saved = 0;        // of the backlight's power, 0 to 1
  double ideal_saved = 0;  // by the lowest duty that keeps 40 dB in each refresh
  double mean_db = 0;      // the PSNR of the mean squared error
  double worst_db = 0;
  // The largest change that is undone within half a second, as a share of the light.
  double pumping = 0;  // of the light of all that is not clipped, over that of the original
  // Of all light. It also swings under a steady lamp, as highlights that are clipped come and go.
  double with_highlights = 0;
  double lamp_swing = 0;
  double ideal_lamp_swing = 0;
};

// `panel` takes 8-bit RGB.
OpcFigures measure_opc(const std::string& clip, const test::Panel& panel, const Lamp& lamp);

}  // namespace lvds::bench
