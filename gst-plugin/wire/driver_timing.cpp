// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/driver_timing.h"

#include <cmath>

namespace lvds {

ext::Timing timing_of(const Profile& profile, const Mode& mode) {
  const int ports = profile.ports;
  return {mode.clock_hz * ports, mode.h.active * ports, mode.h.front * ports,
          mode.h.sync * ports,   mode.h.back * ports,   mode.v.active,
          mode.v.front,          mode.v.sync,           mode.v.back,
          profile.hsync_high,    profile.vsync_high,    profile.sync == SyncUse::Low};
}

Mode mode_of(const Profile& profile, const ext::Timing& timing) {
  const int ports = profile.ports;
  const int line = timing.h_total();
  Mode mode{timing.clock_hz / ports,
            {timing.width / ports, timing.h_front / ports, timing.h_sync / ports, 0},
            {timing.height, timing.v_front, timing.v_sync, timing.v_back}};
  mode.h.back = line / ports - mode.h.total();
  if (mode.clock_hz == 0) {  // the driver does not say, so the panel's nominal rate is assumed
    mode.clock_hz =
        std::llround(profile.bands[0].rate_hz.typical * mode.h.total() * mode.v.total());
  }
  mode.band = band_of(profile, mode);
  return mode;
}

}  // namespace lvds
