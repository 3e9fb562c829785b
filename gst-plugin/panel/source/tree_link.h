// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a panel's ports, depth and mapping from wherever a device tree states them.
#pragma once

#include "panel/source/tree_panel.h"

namespace lvds {

// The panel's node wins over its encoder's, and that over what `panel` holds already.
void read_link(const PanelNode& at, DescribedPanel& panel);

}  // namespace lvds
