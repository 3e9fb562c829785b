// SPDX-License-Identifier: LGPL-2.1-or-later
// A profile that is accepted has modes, and they keep its limits.
#include "panel/mode_choice.h"
#include "tests/fuzz/target.h"

void lvds::fuzz::read(std::string_view bytes) {
  const Profile profile = parse_profile(bytes, "input");
  for (const double fps : {0.0, 25.0}) {
    const Mode mode = choose_mode(profile, fps);
    require(check_mode(profile, mode).empty(), "the chosen mode keeps the limits");
    require(mode.h.back >= 0 && mode.v.back >= 0, "the porches fit in the totals");
    const PorchLimits& h = profile.timing.h_porches;
    require(h.front.contains(mode.h.front) && h.sync.contains(mode.h.sync) &&
                h.back.contains(mode.h.back),
            "the porches keep their limits");
  }
}
