// Where the running system describes its panel.
#pragma once

#include <string>
#include <vector>

namespace lvds::tool {

// The device tree if it has a panel, then the EDID of each built-in connector that has one.
// `root` is "" for this machine.
std::vector<std::string> system_sources(const std::string& root);

}  // namespace lvds::tool
