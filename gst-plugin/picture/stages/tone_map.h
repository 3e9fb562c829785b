// SPDX-License-Identifier: LGPL-2.1-or-later
// Brings PQ, HLG and BT.2020 pictures into the range of a panel, and any picture to its primaries.
#pragma once

#include <bit>

#include "picture/stages/gamut.h"

namespace lvds {

struct ToneMap {
  // With no `map`, the panel is taken to have the colours of BT.709.
  ToneMap(const ColourSpace& colour, int full, const std::optional<ColourMap>& map = {});

  void apply(const Planes& planes, size_t count) const;

  // to_level has 512 entries for each doubling of the light, from where it is as good as black.
  static constexpr int kIndexShift = 23 - 9;
  static constexpr float kDarkest = 0x1p-28F;
  static constexpr int32_t kDarkestBits = std::bit_cast<int32_t>(kDarkest);

  std::vector<float> to_light;    // by level / 4; the video's reference white is 1
  std::vector<int32_t> to_level;  // by the top bits of the light as a float: finest in the dark
  std::array<float, 9> primaries{1, 0, 0, 0, 1, 0, 0, 0, 1};
  float peak = 1;  // the light that becomes the panel's white
};

}  // namespace lvds
