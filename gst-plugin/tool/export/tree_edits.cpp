// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/export/tree_edits.h"

#include <glib.h>

#include <algorithm>
#include <utility>

#include "panel/owned.h"
#include "panel/range.h"
#include "panel/text_file.h"

namespace lvds::tool {

std::string quoted(const std::string& text) {
  return cat('"', take_string(g_strescape(text.c_str(), nullptr)), '"');
}

std::string comment(const std::vector<std::string>& notes) {
  constexpr size_t kWidth = 96;
  std::string text;
  for (const std::string& note : notes) {
    std::string line = "//";
    for (const std::string& word : split(note, " \n")) {
      if (line.size() + word.size() > kWidth) text += std::exchange(line, "//  ") + '\n';
      line += ' ' + word;
    }
    text += line + '\n';
  }
  return text;
}

TreeEdits::Edit& TreeEdits::edit(const std::string& path, bool needs_parent) {
  Edit& own = edits_[path];
  // dtc checks a graph by its nodes' names, so ports are written inside their device.
  const BaseNode* known = base_.at(path);
  if (path != "/" && !own.is_nested &&
      (needs_parent || known == nullptr || &known->device() != known)) {
    own.is_nested = true;
    edit(path.substr(0, std::max<size_t>(1, path.rfind('/')))).children.push_back(path);
  }
  return own;
}

void TreeEdits::add(const std::string& path, const std::string& line) {
  std::vector<std::string>& lines = edit(path).lines;
  if (!holds(lines, line)) lines.push_back(line);
}

void TreeEdits::set_cell(const std::string& path, const std::string& name, int64_t value) {
  add(path, cat(name, " = <", value, ">;"));
}

void TreeEdits::set_text(const std::string& path, const std::string& name,
                         const std::string& text) {
  add(path, cat(name, " = ", quoted(text), ';'));
}

// A label would give a node a new phandle, and so break the base's own references to it.
std::string TreeEdits::reference(const std::string& path) {
  if (const BaseNode* node = base_.at(path); node != nullptr && node->own->cell("phandle")) {
    if (!node->labels.empty()) return cat("<&", node->labels[0], '>');
    uses_numbers_ = true;
    return cat('<', node->own->cell("phandle").value_or(0), " /* ", path, " */>");
  }
  Edit& own = edit(path, true);
  const auto is_taken = [&](const BaseNode* node) { return holds(node->labels, own.label); };
  while (own.label.empty() || std::ranges::any_of(base_.all(), is_taken))
    own.label = cat("lvds_link_", labels_++);
  return cat("<&", own.label, '>');
}

void TreeEdits::point(const std::string& path, const std::string& name, const std::string& target) {
  add(path, cat(name, " = ", reference(target), ';'));
}

void TreeEdits::enable(const BaseNode& node) {
  if (holds(enabled_, node.path)) return;
  enabled_.push_back(node.path);
  if (!node.own->is_enabled()) set_text(node.path, "status", "okay");
  if (node.parent != nullptr) enable(*node.parent);
  for (const char* need : {"iommus", "phys", "pwms", "power-supply", "vin-supply"}) {
    if (const BaseNode* needed = base_.pointed_to(node, need)) enable(*needed);
  }
}

std::string TreeEdits::numbered(const std::string& parent, const char* kind, int number,
                                bool alone) {
  const BaseNode* known = base_.at(parent);
  const BaseNode* found = base_.numbered(known, kind, number);
  if (found != nullptr && !found->own->has("reg")) return found->path;
  if (alone && number == 0 && (known == nullptr || !known->own->has("#address-cells")))
    return child_path(parent, kind);
  // Also where the base has them, so that dtc has nothing to warn of.
  set_cell(parent, "#address-cells", 1);
  set_cell(parent, "#size-cells", 0);
  std::string path = found != nullptr ? found->path : child_path(parent, cat(kind, '@', number));
  set_cell(path, "reg", number);
  return path;
}

void TreeEdits::link(const std::string& one, const std::string& other) {
  point(one, "remote-endpoint", other);
  point(other, "remote-endpoint", one);
}

std::string TreeEdits::body(const Edit& edit, const std::string& indent) const {
  std::string text;
  for (const std::string& line : edit.lines) text += cat(indent, '\t', line, '\n');
  for (const std::string& path : edit.children) {
    const Edit& child = edits_.at(path);
    text +=
        cat(text.empty() ? "" : "\n", indent, '\t', child.label, child.label.empty() ? "" : ": ",
            path.substr(path.rfind('/') + 1), ' ', body(child, indent + '\t'));
  }
  return cat("{\n", text, indent, "};\n");
}

std::string TreeEdits::text(bool as_overlay) const {
  std::string text = as_overlay ? "/dts-v1/;\n/plugin/;\n" : "/dts-v1/;\n";
  for (const auto& [path, own] : edits_) {
    if (!own.is_nested)
      text += cat('\n', as_overlay ? cat("&{", path, '}') : path, ' ', body(own, ""));
  }
  return text;
}

}  // namespace lvds::tool
