// SPDX-License-Identifier: LGPL-2.1-or-later
// Collects broken rules, keeping the first case of each.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "panel/error.h"

namespace lvds {

class Findings {
 public:
  template <typename... Parts>
  void require(bool kept, const char* rule, const Parts&... detail) {
    const auto same = [&](const Violation& known) { return known.rule == rule; };
    if (kept || std::any_of(found_.begin(), found_.end(), same)) return;
    found_.push_back({rule, cat(detail...)});
  }
  [[nodiscard]] bool empty() const { return found_.empty(); }
  std::vector<Violation> take() { return std::exchange(found_, {}); }

 private:
  std::vector<Violation> found_;
};

inline std::string describe(const std::vector<Violation>& violations) {
  std::vector<std::string> lines;
  lines.reserve(violations.size());
  for (const Violation& violation : violations) {
    lines.push_back(cat("[", violation.rule, "] ", violation.detail));
  }
  return join(lines, "; ");
}

}  // namespace lvds
