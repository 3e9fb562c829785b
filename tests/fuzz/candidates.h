// SPDX-License-Identifier: LGPL-2.1-or-later
// What the targets of the import's readers share.
#pragma once

#include "tests/fuzz/target.h"
#include "tool/import/candidates.h"

namespace lvds::fuzz {

// Each candidate gives a profile of its own size, or an error.
inline void import_each(const tool::Candidates& candidates) {
  for (const tool::Candidate& candidate : candidates) {
    DescribedPanel panel;
    std::string text;
    try {
      panel = candidate.read();
      text = profile_text(panel);
    } catch (const Error&) {
      continue;
    }
    const Profile profile = parse_profile(text, "");
    require(profile.width == panel.h.active && profile.height == panel.v.active,
            "the size is kept");
  }
  static_cast<void>(tool::choose_panel(candidates, "", "input"));
}

}  // namespace lvds::fuzz
