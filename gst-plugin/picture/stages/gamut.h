// SPDX-License-Identifier: LGPL-2.1-or-later
// The mix of a panel's red, green and blue light that gives a video's colours.
#pragma once

#include "picture/source.h"

namespace lvds {

struct ColourMap {
  std::array<float, 9> mix{};  // by rows: the panel's light from the video's, both linear
  double gamma = 2.2;          // of the levels on either side

  bool operator==(const ColourMap&) const = default;
};

// The video's white becomes the brightest D65 that the panel has.
ColourMap colour_map(const Chromaticities& video, const Chromaticities& panel, double gamma);

// Whether the three primaries can be mixed to D65 and to their own white.
bool holds_white(const Chromaticities& colours);

}  // namespace lvds
