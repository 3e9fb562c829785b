// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/tree_blob.h"

#include <libfdt.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "panel/error.h"

namespace lvds::tool {
namespace {

Error damaged(const std::string& file, const char* cause) {
  return {Error::Kind::Format, cat(file, " is a damaged device tree (", cause,
                                   "). Compile it again with dtc, or copy it again.")};
}

TreeNode read_node(const void* blob, int offset, int depth, const std::string& file) {
  const char* name = fdt_get_name(blob, offset, nullptr);
  if (name == nullptr) throw damaged(file, "a node has no name");
  if (depth > kMaxTreeDepth) throw damaged(file, "its nodes are nested too deeply");
  TreeNode node{name};
  int at = 0;
  fdt_for_each_property_offset(at, blob, offset) {
    int size = 0;
    const auto* value = static_cast<const char*>(fdt_getprop_by_offset(blob, at, &name, &size));
    if (value == nullptr || size < 0 || static_cast<uint32_t>(size) > fdt_totalsize(blob)) {
      throw damaged(file, "a property is cut off");
    }
    node.properties.emplace(name, std::string(value, size));
  }
  fdt_for_each_subnode(at, blob, offset)
      node.children.push_back(read_node(blob, at, depth + 1, file));
  return node;
}

// libfdt 1.6 takes a huge length for a step back, and then goes round for ever. 1.7 stops there,
// but does not say why.
void check_lengths(const void* blob, const std::string& file) {
  for (int at = 0; at >= 0;) {
    const auto* head = static_cast<const fdt32_t*>(fdt_offset_ptr(blob, at, 2 * sizeof(fdt32_t)));
    if (head != nullptr && fdt32_ld(head) == FDT_PROP && fdt32_ld(head + 1) > fdt_totalsize(blob))
      throw damaged(file, "a property is longer than the file");
    if (fdt_next_tag(blob, at, &at) == FDT_END) return;
  }
}

void merge(TreeNode from, TreeNode& into) {
  for (auto& [name, value] : from.properties) into.properties[name] = std::move(value);
  for (TreeNode& child : from.children) {
    const auto same = std::ranges::find(into.children, child.name, &TreeNode::name);
    same == into.children.end() ? into.children.push_back(std::move(child))
                                : merge(std::move(child), *same);
  }
}

// Only near the top, so that merging cannot make the tree ever deeper.
void add_phandles(const TreeNode& node, std::map<uint32_t, std::vector<size_t>>& ways,
                  std::vector<size_t>& way) {
  if (const auto phandle = node.cell("phandle")) ways.try_emplace(*phandle, way);
  for (size_t i = 0; i < node.children.size() && way.size() < 8; ++i) {
    way.push_back(i);
    add_phandles(node.children[i], ways, way);
    way.pop_back();
  }
}

// As applying the overlay would: a fragment overrides the earlier ones for the same node.
void merge_fragments(TreeNode& root) {
  std::map<std::string, std::string> labels;  // by the fragment's name
  if (const TreeNode* fixups = root.child("__fixups__")) {
    for (const auto& [label, unread] : fixups->properties) {
      for (const std::string& use : fixups->strings(label)) {
        if (use.starts_with('/') && use.ends_with(":target:0"))
          labels[use.substr(1, use.find(':') - 1)] = label;
      }
    }
  }
  std::map<std::string, TreeNode*> targets;
  // From the root to each node of the fragments so far. A merge only appends, so they stay true.
  std::map<uint32_t, std::vector<size_t>> ways;
  for (size_t i = 0; i < root.children.size(); ++i) {
    TreeNode& fragment = root.children[i];
    const auto overlay = std::ranges::find(fragment.children, "__overlay__", &TreeNode::name);
    if (overlay == fragment.children.end()) continue;
    const std::string& label = labels[fragment.name];
    const std::string target = label.empty() ? fragment.string("target-path") : '&' + label;
    overlay->properties[kTargetLabel] = label;
    TreeNode* into =
        target.empty() ? &*overlay : targets.try_emplace(target, &*overlay).first->second;
    // Its target may be a node that an earlier fragment adds.
    if (const auto way = ways.find(fragment.cell("target").value_or(0));
        target.empty() && way != ways.end()) {
      into = &root;
      for (const size_t index : way->second) into = &into->children[index];
    }
    if (into == &*overlay) {
      std::vector<size_t> way{i, static_cast<size_t>(overlay - fragment.children.begin())};
      add_phandles(*overlay, ways, way);
    } else {
      merge(std::move(*overlay), *into);
      fragment.children.erase(overlay);
    }
  }
}

}  // namespace

bool is_tree_blob(std::string_view bytes) { return bytes.starts_with("\xD0\x0D\xFE\xED"); }

TreeNode read_tree_blob(std::string_view bytes, const std::string& file) {
  if (bytes.size() < sizeof(fdt_header)) throw damaged(file, "its header is cut off");
  // libfdt wants its blob on a multiple of 8 bytes.
  std::vector<uint64_t> blob(bytes.size() / 8 + 1);
  std::memcpy(blob.data(), bytes.data(), bytes.size());
  // dtc writes version 17. The older ones store names and sizes in other ways.
  if (fdt_version(blob.data()) < 17) throw damaged(file, "its format is older than version 17");
  if (fdt_check_header(blob.data()) == 0 && fdt_totalsize(blob.data()) <= bytes.size()) {
    check_lengths(blob.data(), file);
  }
  if (const int fault = fdt_check_full(blob.data(), bytes.size()); fault != 0) {
    throw damaged(file, fdt_strerror(fault));
  }
  TreeNode root = read_node(blob.data(), 0, 0, file);
  merge_fragments(root);
  return root;
}

}  // namespace lvds::tool
