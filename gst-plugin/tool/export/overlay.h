// SPDX-License-Identifier: LGPL-2.1-or-later
// A device-tree overlay that puts a panel on a board.
#pragma once

#include <optional>

#include "tool/export/panel_node.h"

namespace lvds::tool {

// Each names a node of the base. It may be empty where the tree leaves no choice.
struct OverlayChoices {
  std::string encoder;
  std::optional<int> channel;
  std::string supply;     // or "none"
  std::string backlight;  // the same
};

// Its source. It adds to the panel's notes what was chosen, and what is left to do.
std::string overlay_text(const BaseTree& base, const OverlayChoices& choices, ExportedPanel& panel);

}  // namespace lvds::tool
