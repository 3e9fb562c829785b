// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a table of measured grey-to-grey times, as a spreadsheet saves it.
#pragma once

#include <string_view>

#include "panel/profile.h"

namespace lvds::tool {

// The top row has the levels that steps go to, from 0 to 255, and the first column those that they
// start from. The result is in ms, interpolated to the points of an overdrive table.
OverdriveTable read_response_times(std::string_view bytes, const std::string& file);

}  // namespace lvds::tool
