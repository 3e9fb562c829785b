// What is known of a panel that the user has not named.
#pragma once

#include "ext/device.h"
#include "panel/profile.h"

namespace lvds {

// The profile of panel=auto: the driver's size and timings, and nothing else known.
Profile native_profile(const ext::Native& native, const std::string& device);

}  // namespace lvds
