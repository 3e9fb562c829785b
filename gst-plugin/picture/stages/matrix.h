// SPDX-License-Identifier: LGPL-2.1-or-later
// The matrix from a source's samples to the panel's levels, with the colour balance folded in.
#pragma once

#include "picture/kernels/colour.h"
#include "picture/source.h"

namespace lvds {

// As GStreamer's videobalance has them.
struct Balance {
  double brightness = 0;  // -1 to 1
  double contrast = 1;    // 0 to 2
  double hue = 0;         // -1 to 1, for half a turn each way
  double saturation = 1;  // 0 to 2

  bool operator==(const Balance&) const = default;
};

// From 14-bit samples to levels of 0 to `full`.
LevelMatrix level_matrix(const ColourSpace& colour, const Balance& balance, int full);

// From 8-bit YUV straight to 8-bit RGB.
ByteMatrix byte_matrix(const ColourSpace& colour);

}  // namespace lvds
