// SPDX-License-Identifier: LGPL-2.1-or-later
// A mode as JSON, with the names of the sink's lvds-mode message.
#pragma once

#include "panel/mode.h"
#include "tool/json.h"

namespace lvds::tool {

inline Json mode_json(const Profile& profile, const Mode& mode) {
  return Json::object({{"refresh-hz", mode.refresh_hz()},
                       {"band", profile.bands[mode.band].name},
                       {"width", profile.width},
                       {"height", profile.height},
                       {"ports", profile.ports},
                       {"clock-hz", mode.clock_hz},
                       {"h-total", mode.h.total()},
                       {"h-front-porch", mode.h.front},
                       {"h-sync", mode.h.sync},
                       {"h-back-porch", mode.h.back},
                       {"hsync-active", profile.hsync_high ? "high" : "low"},
                       {"v-total", mode.v.total()},
                       {"v-front-porch", mode.v.front},
                       {"v-sync", mode.v.sync},
                       {"v-back-porch", mode.v.back},
                       {"vsync-active", profile.vsync_high ? "high" : "low"}});
}

}  // namespace lvds::tool
