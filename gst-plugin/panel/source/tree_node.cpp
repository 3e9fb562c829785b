// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/source/tree_node.h"

#include <algorithm>
#include <filesystem>

#include "panel/error.h"
#include "panel/text_file.h"

namespace lvds {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMaxEntries = 200'000;

std::string value_of(const TreeNode& node, const std::string& property) {
  const auto found = node.properties.find(property);
  if (found == node.properties.end()) return "";
  if (node.folder.empty()) return found->second;
  return read_small_file(cat(node.folder, '/', property), "device-tree property");
}

void read_folder(TreeNode& node, int depth, size_t& entries) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(node.folder, ignored)) {
    if (depth > kMaxTreeDepth || ++entries > kMaxEntries) {
      throw Error(
          Error::Kind::Format,
          cat(node.folder, " is in a folder too large or deep for a device tree. Check the path."));
    }
    if (entry.is_symlink(ignored)) continue;
    const std::string name = entry.path().filename();
    if (entry.is_regular_file(ignored)) node.properties.emplace(name, "");
    if (entry.is_directory(ignored))
      node.children.push_back({.name = name, .folder = entry.path()});
  }
  std::ranges::sort(node.children, {}, &TreeNode::name);
  for (TreeNode& child : node.children) read_folder(child, depth + 1, entries);
}

}  // namespace

std::vector<uint32_t> TreeNode::cells(const std::string& property) const {
  const std::string bytes = value_of(*this, property);
  if (bytes.size() % 4 != 0) return {};
  std::vector<uint32_t> values(bytes.size() / 4);
  for (size_t i = 0; i < bytes.size(); ++i) {
    values[i / 4] = values[i / 4] << 8 | static_cast<uint8_t>(bytes[i]);
  }
  return values;
}

std::optional<uint32_t> TreeNode::cell(const std::string& property) const {
  const std::vector<uint32_t> values = cells(property);
  return values.size() == 1 ? std::optional(values[0]) : std::nullopt;
}

std::vector<std::string> TreeNode::strings(const std::string& property) const {
  return split(value_of(*this, property), std::string_view("\0", 1));
}

std::string TreeNode::string(const std::string& property) const {
  const std::vector<std::string> values = strings(property);
  return values.empty() ? "" : values[0];
}

const TreeNode* TreeNode::child(const std::string& child_name) const {
  for (const TreeNode& node : children) {
    if (node.name == child_name) return &node;
  }
  return nullptr;
}

bool is_tree_folder(const std::string& folder) {
  std::error_code ignored;
  return fs::is_regular_file(fs::path(folder) / "compatible", ignored);
}

TreeNode read_tree_folder(const std::string& folder) {
  if (!is_tree_folder(folder)) {
    throw Error(Error::Kind::Format,
                cat(folder,
                    " is no device tree: it has no 'compatible' file. Give a .dtb, an "
                    "EDID or /proc/device-tree."));
  }
  TreeNode root{.folder = folder};
  size_t entries = 0;
  read_folder(root, 0, entries);
  return root;
}

}  // namespace lvds
