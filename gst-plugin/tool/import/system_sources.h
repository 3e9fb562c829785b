// SPDX-License-Identifier: LGPL-2.1-or-later
// Where the running system describes its panel.
#pragma once

#include <string>
#include <vector>

namespace lvds::tool {

// The device tree if it has a panel, and the EDID of each built-in connector that has one. The
// tree is first if its panel is enabled and has figures.
// `root` is "" for this machine.
std::vector<std::string> system_sources(const std::string& root);

}  // namespace lvds::tool
