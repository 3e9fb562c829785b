// SPDX-License-Identifier: LGPL-2.1-or-later
// Any trace gets a verdict, or an error.
#include "tests/fuzz/panels.h"
#include "tests/fuzz/target.h"
#include "tool/commands/verdict.h"

void lvds::fuzz::read(std::string_view bytes) {
  for (const Profile* profile : {&lvds_panel(), &rsds_panel()}) {
    std::istringstream in{std::string(bytes)};
    require(tool::judge_trace(in, "input", *profile).length.count() >= 0,
            "time does not run backwards");
  }
}
