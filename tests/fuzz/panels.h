// SPDX-License-Identifier: LGPL-2.1-or-later
// Two tiny panels with every signal, from the files that tests/fuzz/run makes its seeds with.
#pragma once

#include "panel/profile.h"
#include "panel/text_file.h"

namespace lvds::fuzz {

inline Profile panel_from(const char* name) {
  return parse_profile(read_small_file(cat(LVDS_FUZZ_DIR, '/', name), "profile"), name);
}

inline const Profile& lvds_panel() {
  static const Profile profile = panel_from("lvds.panel");
  return profile;
}

inline const Profile& rsds_panel() {
  static const Profile profile = panel_from("rsds.panel");
  return profile;
}

}  // namespace lvds::fuzz
