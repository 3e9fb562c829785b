// Brings PQ, HLG and BT.2020 pictures into the range and the BT.709 primaries of a panel.
#pragma once

#include "picture/source.h"

namespace lvds {

struct ToneMap {
  ToneMap(const ColourSpace& colour, int full);

  void apply(const Planes& planes, size_t count) const;

  static constexpr size_t kEntries = 4096;
  std::vector<float> to_light;    // by level / 4; the video's reference white is 1
  std::vector<int32_t> to_level;  // by the square root of the light, which spreads the darks out
  std::array<float, 9> primaries{1, 0, 0, 0, 1, 0, 0, 0, 1};
  float peak = 1;  // the light that becomes the panel's white
};

}  // namespace lvds
