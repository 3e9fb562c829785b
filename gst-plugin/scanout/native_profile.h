// SPDX-License-Identifier: LGPL-2.1-or-later
// What is known of a panel that the user has not named.
#pragma once

#include "ext/device.h"
#include "panel/profile.h"

namespace lvds {

// The profile of panel=auto. It has the driver's size and timings. Where the device tree in the
// folder `tree` describes this panel, it also has the delays, puts the depth and the mapping first,
// and has the limits if the driver's mode is inside them.
Profile native_profile(const ext::Native& native, const std::string& device,
                       const std::string& tree = "");

}  // namespace lvds
