// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a panel's node as Amlogic's own kernels and U-Boot have it.
#pragma once

#include "panel/source/described_panel.h"
#include "panel/source/tree_node.h"

namespace lvds {

void read_amlogic(const TreeNode& node, DescribedPanel& panel);

}  // namespace lvds
