// SPDX-License-Identifier: LGPL-2.1-or-later
// The patterns that spread a level's lost fraction over pixels and over refreshes.
#pragma once

#include "picture/kernels/levels.h"

namespace lvds {

enum class Dither { Auto, None, Spatial, Frc };

inline constexpr int kFrcPeriod = 16;

// The thresholds of row `y` in refresh number `refresh`. None rounds to the nearest level.
Thresholds dither_thresholds(Dither dither, int bits, int y, int64_t refresh);

}  // namespace lvds
