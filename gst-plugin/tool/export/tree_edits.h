// SPDX-License-Identifier: LGPL-2.1-or-later
// Changes to a device tree, and their text as an overlay or as a tree of its own.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tool/export/base_tree.h"

namespace lvds::tool {

class TreeEdits {
 public:
  explicit TreeEdits(const BaseTree& base) : base_(base) {}

  [[nodiscard]] const BaseTree& base() const { return base_; }

  // A node that the base lacks is made. `line` is a property with its semicolon, or a comment.
  void add(const std::string& path, const std::string& line);
  void set_cell(const std::string& path, const std::string& name, int64_t value);
  void set_text(const std::string& path, const std::string& name, const std::string& text);
  void point(const std::string& path, const std::string& name, const std::string& target);
  // With its parents, and with the devices that it needs, such as its PHY or its PWM.
  void enable(const BaseNode& node);

  // The path of the child of that kind and number, which is made where the base lacks it. If it is
  // `alone`, it needs no number.
  std::string numbered(const std::string& parent, const char* kind, int number, bool alone = false);
  // Of two endpoints, to each other.
  void link(const std::string& one, const std::string& other);

  // Whether it names a node of the base by its phandle, which another build may give another node.
  [[nodiscard]] bool uses_numbers() const { return uses_numbers_; }
  [[nodiscard]] std::string text(bool as_overlay) const;

 private:
  struct Edit {
    std::string label;
    std::vector<std::string> lines;
    std::vector<std::string> children;  // those that are written inside it
    bool is_nested = false;
  };

  Edit& edit(const std::string& path, bool needs_parent = false);
  std::string reference(const std::string& path);
  [[nodiscard]] std::string body(const Edit& edit, const std::string& indent) const;

  const BaseTree& base_;
  std::map<std::string, Edit> edits_;
  std::vector<std::string> enabled_;
  int labels_ = 0;
  bool uses_numbers_ = false;
};

// As device-tree source has it, in quotes.
std::string quoted(const std::string& text);
// Each note as a paragraph.
std::string comment(const std::vector<std::string>& notes);

}  // namespace lvds::tool
