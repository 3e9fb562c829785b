// SPDX-License-Identifier: LGPL-2.1-or-later
// A panel as a node of Linux's panel-lvds binding.
#pragma once

#include "panel/mode.h"
#include "tool/commands/commands.h"
#include "tool/export/tree_edits.h"

namespace lvds::tool {

// What is exported, and what the user must know of it.
struct ExportedPanel {
  const Target& target;
  Mode mode;
  Link link;
  std::string profile_text;
  bool for_overlay = false;
  std::vector<std::string> notes{};
};

// Adds the node at `path`, under the root, and its profile beside it. Returns the path of the
// endpoint of each of `ports`.
std::vector<std::string> add_panel(ExportedPanel& panel, const std::string& path, int ports,
                                   TreeEdits& edits);

// The lines of a Raspberry Pi's config.txt that run the mode on its parallel output.
std::string pi_config(ExportedPanel& panel);

}  // namespace lvds::tool
