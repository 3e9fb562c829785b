// SPDX-License-Identifier: LGPL-2.1-or-later
// The test patterns.
#pragma once

#include <functional>
#include <string>

#include "tool/patterns/drawing.h"

namespace lvds::tool {

struct Pattern {
  std::string name;
  std::string purpose;
  // Each is shown for a second, in turn. A still pattern has one.
  std::vector<std::function<void(Picture&)>> pictures;
};

// `greys` are the levels, from 0 to 255, of the pattern "grey".
std::vector<Pattern> all_patterns(const std::vector<double>& greys);

void draw_diagnosis(Picture& picture);

}  // namespace lvds::tool
