// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/candidates.h"

#include <algorithm>

namespace lvds::tool {
namespace {

std::string names_text(const Candidates& candidates, const std::string& except = "") {
  constexpr size_t kMostNames = 8;
  std::vector<std::string> names;
  for (const Candidate& candidate : candidates) {
    if (candidate.name != except && !holds(names, candidate.name)) names.push_back(candidate.name);
  }
  if (names.size() > kMostNames) {
    names.resize(kMostNames);
    names.emplace_back("or another that --list prints");
  }
  return join(names);
}

// A log repeats its modes, and a board may have one panel twice.
bool all_the_same(const Candidates& candidates) {
  if (candidates.size() == 1) return true;
  const DescribedPanel first = candidates.front().read();
  try {
    return std::ranges::all_of(
        candidates, [&](const Candidate& other) { return same_figures(first, other.read()); });
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

Candidates tree_candidates(const TreeNode& root, const PanelLookup& lookup,
                           const std::string& file) {
  Candidates found;
  for (const PanelNode& panel : find_panels(root, lookup)) {
    const int rank = (panel.has_profile() && panel.enabled ? 8 : 0) +
                     (panel.has_figures() ? 4 : 0) + (panel.enabled ? 2 : 0) +
                     (panel.is_lvds() ? 1 : 0);
    const auto add = [&](const std::string& name, int its_rank, const PanelNode& node) {
      found.push_back({name, its_rank, [node, file] { return read_panel(node, file); },
                       node.enabled, node.node->strings("compatible")});
    };
    add(panel.path, 2 * rank + 1, panel);
    const TreeNode* list = panel.node->child("display-timings");
    if (list == nullptr || list->children.size() < 2) continue;
    for (const TreeNode& entry : list->children) {
      PanelNode other = panel;
      other.chosen = &entry;
      add(cat(panel.path == "/" ? "" : panel.path, "/display-timings/", entry.name), 2 * rank,
          other);
    }
  }
  if (found.empty()) {
    throw Error(
        Error::Kind::NotFound,
        cat(file,
            " has no panel: no node has a timing, panel-lvds or a known panel's name. Import "
            "the overlay that adds it, or the panel's EDID."));
  }
  return found;
}

DescribedPanel choose_panel(const Candidates& all, const std::string& wanted,
                            const std::string& file) {
  Candidates pool = all;
  const bool exact = std::ranges::find(all, wanted, &Candidate::name) != all.end();
  std::erase_if(pool, [&](const Candidate& candidate) {
    const std::string& name = candidate.name;
    if (wanted.empty() || exact) return exact && name != wanted;
    return !name.ends_with('/' + wanted) && !name.starts_with(wanted + '/');
  });
  if (pool.empty()) {
    throw settings_error(file, " has no panel at ", wanted,
                         ". Give --node with one of: ", names_text(all), ".");
  }
  const int best = std::ranges::max_element(pool, {}, &Candidate::rank)->rank;
  std::erase_if(pool, [&](const Candidate& candidate) { return candidate.rank < best; });
  if (!all_the_same(pool)) {
    throw settings_error(
        file, " has several panels or modes. Give --node with one of: ", names_text(pool), ".");
  }
  DescribedPanel panel = pool.front().read();
  if (const std::string others = names_text(all, pool.front().name);
      wanted.empty() && !others.empty()) {
    panel.notes.push_back(
        cat("This is ", pool.front().name, ". --node takes another: ", others, "."));
  }
  return panel;
}

}  // namespace lvds::tool
