// SPDX-License-Identifier: LGPL-2.1-or-later
// An hour of film on each panel's timing.
#include "tests/cadence/cadence.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

template <size_t kPanel>
void play_an_hour() {
  g_print("%s\n", check_playback(all_panels().at(kPanel), 24000, 1001, 3600).c_str());
}

LVDS_TEST(first_panel) { play_an_hour<0>(); }
LVDS_TEST(second_panel) { play_an_hour<1>(); }
LVDS_TEST(third_panel) { play_an_hour<2>(); }
LVDS_TEST(fourth_panel) { play_an_hour<3>(); }
LVDS_TEST(fifth_panel) { play_an_hour<4>(); }

}  // namespace
}  // namespace lvds::test
