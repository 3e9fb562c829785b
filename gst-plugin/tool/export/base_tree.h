// SPDX-License-Identifier: LGPL-2.1-or-later
// A board's device tree, with its nodes by path, by phandle and by label.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "panel/source/tree_node.h"

namespace lvds::tool {

struct BaseNode {
  std::string path;
  const TreeNode* own;
  const BaseNode* parent;
  std::vector<std::string> labels{};

  // With all of its parents.
  [[nodiscard]] bool is_enabled() const;
  [[nodiscard]] bool is(const std::string& compatible) const;
  // Whether a user may mean it by `name`: its path, its own name, a label or a regulator's name.
  [[nodiscard]] bool is_called(const std::string& name) const;
  // The one that a port or an endpoint belongs to.
  [[nodiscard]] const BaseNode& device() const;
};

using BaseNodes = std::vector<const BaseNode*>;

std::string child_path(const std::string& parent, const std::string& name);
std::string paths_text(const BaseNodes& nodes);

class BaseTree {
 public:
  explicit BaseTree(TreeNode root);
  BaseTree(const BaseTree&) = delete;
  BaseTree& operator=(const BaseTree&) = delete;
  ~BaseTree() = default;

  [[nodiscard]] const TreeNode& root() const { return root_; }
  [[nodiscard]] const BaseNodes& all() const { return all_; }
  [[nodiscard]] BaseNodes children(const BaseNode& node) const;
  // Each is null where there is none.
  [[nodiscard]] const BaseNode* at(const std::string& path) const;
  [[nodiscard]] const BaseNode* pointed_to(const BaseNode& from, const std::string& property) const;
  // The child whose name starts with `kind`, and whose `reg` is `number`. No `reg` counts as 0.
  [[nodiscard]] const BaseNode* numbered(const BaseNode* parent, const char* kind,
                                         int number) const;
  // The node that holds the ports of `device`, which may be the device itself.
  [[nodiscard]] const BaseNode* ports_of(const BaseNode& device) const;

 private:
  void add(const TreeNode& node, const BaseNode* parent);

  TreeNode root_;
  std::map<std::string, BaseNode> by_path_;
  std::map<uint32_t, const BaseNode*> by_phandle_;
  BaseNodes all_;
};

}  // namespace lvds::tool
