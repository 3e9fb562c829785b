// SPDX-License-Identifier: LGPL-2.1-or-later
// A device tree gives a profile of its panel's size, or an error.
#include "tests/fuzz/candidates.h"
#include "tests/fuzz/panels.h"
#include "tool/import/tree_blob.h"

void lvds::fuzz::read(std::string_view bytes) {
  const TreeNode root = tool::read_tree_blob(bytes, "input");
  const auto lookup = [](const std::string& name) {
    return name == "acme,known" ? std::optional(lvds_panel()) : std::nullopt;
  };
  import_each(tool::tree_candidates(root, lookup, "input"));
}
