// Finds the panels in a device tree, and reads one by Linux's bindings.
#pragma once

#include "tool/import/device_tree.h"
#include "tool/import/imported_panel.h"

namespace lvds::tool {

// It points into the tree.
struct PanelNode {
  std::string path;
  const TreeNode* node;
  const TreeNode* parent;
  bool enabled;
};

// The panel-lvds nodes, and any other node with a panel-timing or display-timings.
std::vector<PanelNode> find_panels(const TreeNode& root);

// The one whose path or name is `wanted`. If that is empty, the only one that can be meant.
const PanelNode& choose_panel(const std::vector<PanelNode>& panels, const std::string& wanted,
                              const std::string& file);

ImportedPanel read_panel(const PanelNode& panel, const std::string& file);

}  // namespace lvds::tool
