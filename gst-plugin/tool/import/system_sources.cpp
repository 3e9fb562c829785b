// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/system_sources.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "ext/sysfs.h"
#include "panel/profile_search.h"
#include "panel/source/tree_panel.h"

namespace lvds::tool {

std::vector<std::string> system_sources(const std::string& root) {
  std::vector<std::string> sources;
  const std::string tree = root + kRunningTree;
  const TreeNode nodes = is_tree_folder(tree) ? read_tree_folder(tree) : TreeNode{};
  const std::vector<PanelNode> panels = find_panels(nodes, linux_profile);
  const bool described = std::ranges::any_of(
      panels, [](const PanelNode& panel) { return panel.enabled && panel.has_figures(); });
  if (described) sources.push_back(tree);
  for (const std::string& connector : ext::entries_of(root + "/sys/class/drm", "card")) {
    const std::string name = std::filesystem::path(connector).filename();
    for (const char* type : {"-LVDS-", "-DPI-", "-DSI-", "-eDP-"}) {
      // sysfs gives every edid file a size of 0, so only a read tells.
      if (name.find(type) != name.npos && std::ifstream(connector + "/edid").peek() != EOF) {
        sources.push_back(connector + "/edid");
      }
    }
  }
  if (!described && !panels.empty()) sources.push_back(tree);
  return sources;
}

}  // namespace lvds::tool
