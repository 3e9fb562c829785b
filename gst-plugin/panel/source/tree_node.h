// SPDX-License-Identifier: LGPL-2.1-or-later
// A device tree in memory, and the reader of the folder that the running kernel shows it as.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace lvds {

inline constexpr const char* kRunningTree = "/sys/firmware/devicetree/base";
inline constexpr int kMaxTreeDepth = 64;  // as in Linux

// A property that is added to what an overlay sets: the label of the node that it is for.
inline constexpr const char* kTargetLabel = "target-label";

struct TreeNode {
  std::string name;
  std::map<std::string, std::string> properties;
  std::vector<TreeNode> children;
  // Where set, a property's value is read from here when it is asked for: few of them ever are.
  std::string folder;

  [[nodiscard]] bool has(const std::string& property) const {
    return properties.contains(property);
  }
  // Each is empty where the property is absent or of another type.
  [[nodiscard]] std::vector<uint32_t> cells(const std::string& property) const;
  [[nodiscard]] std::optional<uint32_t> cell(const std::string& property) const;
  [[nodiscard]] std::vector<std::string> strings(const std::string& property) const;
  [[nodiscard]] std::string string(const std::string& property) const;
  // By its own status, whatever that of its parents.
  [[nodiscard]] bool is_enabled() const {
    return !has("status") || string("status").starts_with("ok");
  }
  [[nodiscard]] const TreeNode* child(const std::string& child_name) const;
};

bool is_tree_folder(const std::string& folder);
TreeNode read_tree_folder(const std::string& folder);

}  // namespace lvds
