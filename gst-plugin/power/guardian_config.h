// SPDX-License-Identifier: LGPL-2.1-or-later
// What a player tells its guardian, and the message that carries it.
#pragma once

#include "ext/device.h"
#include "ext/helper_process.h"
#include "panel/panel_config.h"

namespace lvds {

struct GuardianConfig {
  PanelConfig panel;  // of its profile, only the power rules travel
  ext::LinkHold link;
  bool link_stops_with_player = false;
  std::optional<ext::HostPanel> host;  // where the kernel switches the panel
  std::vector<std::pair<Signal, int>> claims;
  int heartbeat = -1;
  int container = -1;  // see ext/container.h
};

// The bytes are a GVariant dictionary in which each field has a name, a type and a unit. A reader
// takes only exactly the fields that it knows, so one from another build cannot misread them.
std::pair<std::string, std::vector<int>> write_guardian_config(GuardianConfig config);
// The descriptors in the result are the message's.
GuardianConfig read_guardian_config(const ext::HelperMessage& message);

}  // namespace lvds
