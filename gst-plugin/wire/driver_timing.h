// SPDX-License-Identifier: LGPL-2.1-or-later
// Between the panel's modes, which count clocks of one port, and the drivers' timings in pixels.
#pragma once

#include "ext/device.h"
#include "panel/mode.h"

namespace lvds {

struct DeviceMode {
  Mode mode;
  ext::Timing timing;  // as the device is given it

  bool operator==(const DeviceMode&) const = default;
};

ext::Timing timing_of(const Profile& profile, const Mode& mode);
Mode mode_of(const Profile& profile, const ext::Timing& timing);

}  // namespace lvds
