// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/export/base_tree.h"

#include <algorithm>

#include "panel/range.h"

namespace lvds::tool {

bool BaseNode::is_enabled() const {
  return own->is_enabled() && (parent == nullptr || parent->is_enabled());
}

bool BaseNode::is(const std::string& compatible) const {
  return holds(own->strings("compatible"), compatible);
}

bool BaseNode::is_called(const std::string& name) const {
  return name == path || name == own->name || name == own->string("regulator-name") ||
         holds(labels, name.substr(name.starts_with('&') ? 1 : 0));
}

const BaseNode& BaseNode::device() const {
  const bool in_graph = own->name.starts_with("port") || own->name.starts_with("endpoint");
  return in_graph && parent != nullptr ? parent->device() : *this;
}

std::string child_path(const std::string& parent, const std::string& name) {
  return cat(parent == "/" ? "" : parent, '/', name);
}

std::string paths_text(const BaseNodes& nodes) {
  std::vector<std::string> paths;
  for (const BaseNode* node : nodes) paths.push_back(node->path);
  return join(paths);
}

BaseTree::BaseTree(TreeNode root) : root_(std::move(root)) {
  add(root_, nullptr);
  const TreeNode* symbols = root_.child("__symbols__");
  if (symbols == nullptr) return;
  for (const auto& [label, unread] : symbols->properties) {
    const auto found = by_path_.find(symbols->string(label));
    if (found != by_path_.end()) found->second.labels.push_back(label);
  }
}

void BaseTree::add(const TreeNode& node, const BaseNode* parent) {
  const std::string path = parent != nullptr ? child_path(parent->path, node.name) : "/";
  const auto [entry, is_new] = by_path_.try_emplace(path, BaseNode{path, &node, parent});
  if (!is_new) return;
  all_.push_back(&entry->second);
  if (const auto phandle = node.cell("phandle")) by_phandle_[*phandle] = &entry->second;
  for (const TreeNode& child : node.children) add(child, &entry->second);
}

BaseNodes BaseTree::children(const BaseNode& node) const {
  BaseNodes found;
  for (const TreeNode& child : node.own->children)
    found.push_back(at(child_path(node.path, child.name)));
  return found;
}

const BaseNode* BaseTree::at(const std::string& path) const {
  const auto found = by_path_.find(path);
  return found != by_path_.end() ? &found->second : nullptr;
}

const BaseNode* BaseTree::pointed_to(const BaseNode& from, const std::string& property) const {
  const std::vector<uint32_t> cells = from.own->cells(property);
  const auto found = cells.empty() ? by_phandle_.end() : by_phandle_.find(cells[0]);
  return found != by_phandle_.end() ? found->second : nullptr;
}

const BaseNode* BaseTree::numbered(const BaseNode* parent, const char* kind, int number) const {
  if (parent == nullptr) return nullptr;
  for (const BaseNode* child : children(*parent)) {
    const std::string& name = child->own->name;
    if (name.substr(0, name.find('@')) == kind &&
        child->own->cell("reg").value_or(0) == static_cast<uint32_t>(number))
      return child;
  }
  return nullptr;
}

const BaseNode* BaseTree::ports_of(const BaseNode& device) const {
  const BaseNode* group = at(child_path(device.path, "ports"));
  return group != nullptr ? group : &device;
}

}  // namespace lvds::tool
