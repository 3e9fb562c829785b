// A device tree in memory, from a blob or from the folder that the running kernel shows.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lvds::tool {

struct TreeNode {
  std::string name;
  std::map<std::string, std::string> properties;
  std::vector<TreeNode> children;

  [[nodiscard]] bool has(const std::string& property) const {
    return properties.contains(property);
  }
  // Each is empty where the property is absent or of another type.
  [[nodiscard]] std::vector<uint32_t> cells(const std::string& property) const;
  [[nodiscard]] std::optional<uint32_t> cell(const std::string& property) const;
  [[nodiscard]] std::vector<std::string> strings(const std::string& property) const;
  [[nodiscard]] std::string string(const std::string& property) const;
  [[nodiscard]] const TreeNode* child(const std::string& child_name) const;
};

bool is_tree_blob(std::string_view bytes);
TreeNode read_tree_blob(std::string_view bytes, const std::string& file);
TreeNode read_tree_folder(const std::string& folder);

}  // namespace lvds::tool
