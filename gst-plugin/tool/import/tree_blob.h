// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a compiled device tree or overlay.
#pragma once

#include <string_view>

#include "panel/source/tree_node.h"

namespace lvds::tool {

bool is_tree_blob(std::string_view bytes);
TreeNode read_tree_blob(std::string_view bytes, const std::string& file);

}  // namespace lvds::tool
