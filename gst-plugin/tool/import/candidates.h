// SPDX-License-Identifier: LGPL-2.1-or-later
// The panels or modes that one source holds, and the choice among them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "panel/source/tree_panel.h"

namespace lvds::tool {

struct Candidate {
  std::string name;  // a node's path, or OUTPUT/MODE
  int rank = 0;      // the highest is the one that is meant
  std::function<DescribedPanel()> read;
  bool enabled = true;
  std::vector<std::string> compatible{};
};

using Candidates = std::vector<Candidate>;

// They point into `root`. It throws where there are none.
Candidates tree_candidates(const TreeNode& root, const PanelLookup& lookup,
                           const std::string& file);

// The one whose name, or its first or last part, is `wanted`; if that is empty, the only one that
// can be meant.
DescribedPanel choose_panel(const Candidates& all, const std::string& wanted,
                            const std::string& file);

}  // namespace lvds::tool
