// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the panels in a device tree, and reads one by the bindings of Linux and of SoC vendors.
#pragma once

#include <functional>

#include "panel/source/described_panel.h"
#include "panel/source/tree_node.h"

namespace lvds {

// The profile of a `compatible`, if there is one.
using PanelLookup = std::function<std::optional<Profile>(const std::string&)>;

// The bindings have no place for a panel's delays or rates, so its profile stands in a node of its
// own under the root. Its `panel` points to the panel.
inline constexpr const char* kProfileNode = "lvds-profile";
// dt-schema takes a list of strings under any name that ends so.
inline constexpr const char* kProfileLines = "line-names";

// It points into the tree.
struct PanelNode {
  std::string path;
  const TreeNode* root;
  const TreeNode* parent;
  const TreeNode* node;
  bool enabled;
  std::optional<DescribedPanel> named{};  // what is known of its `compatible`
  bool alone = false;                     // the tree has no other

  const TreeNode* chosen = nullptr;  // an entry of display-timings, in place of the native one

  // The node that holds its timing; null if it has none.
  [[nodiscard]] const TreeNode* timing() const;
  [[nodiscard]] bool has_figures() const { return named || timing() != nullptr; }
  [[nodiscard]] bool is_lvds() const;
  // The tree has its whole profile, as an exported overlay leaves it.
  [[nodiscard]] bool has_profile() const;
};

// The nodes that have a timing, a known name or panel-lvds, and those that are only called a panel.
std::vector<PanelNode> find_panels(const TreeNode& root, const PanelLookup& lookup);

DescribedPanel read_panel(const PanelNode& at, const std::string& file);

}  // namespace lvds
