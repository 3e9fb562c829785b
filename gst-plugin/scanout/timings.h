// Between the panel's modes, which count clocks of one port, and the drivers' timings in pixels.
#pragma once

#include "ext/device.h"
#include "panel/mode.h"

namespace lvds {

ext::Timing timing_of(const Profile& profile, const Mode& mode);
Mode mode_of(const Profile& profile, const ext::Timing& timing);

// The profile of panel=auto: the driver's size and timings, and nothing else known.
Profile native_profile(const ext::Native& native, const std::string& device);

}  // namespace lvds
