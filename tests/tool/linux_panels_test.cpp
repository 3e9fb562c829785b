// SPDX-License-Identifier: LGPL-2.1-or-later
// The panels that Linux names. tests/tool/device-trees checks their figures against its source.
#include "panel/mode_choice.h"
#include "panel/profile_search.h"
#include "tests/support/tool.h"

namespace lvds::test {

LVDS_TEST(a_panel_has_the_figures_of_linux) {
  const Profile profile = load_profile("innolux,g121i1-l01");
  CHECK_EQ(cat(profile.width, 'x', profile.height, ' ', join(profile.depths)), "1280x800 6");
  CHECK_EQ(profile.timing.clock_hz.times(1e-6).figures(), "67.45 / 71 / 74.55");
  CHECK_EQ(profile.timing.h_total.figures(), "1360 / 1440 / 1600");
  CHECK_EQ(profile.bands.at(0).v_total.figures(), "810 / 823 / 1000");
  CHECK_EQ(profile.power.data_to_backlight.count(), 200'000);
  CHECK_EQ(profile.power.backlight_to_data_off.count(), 20'000);

  const Profile dual = load_profile("auo,g133han01");
  CHECK_EQ(cat(dual.ports, ' ', dual.timing.clock_hz.times(1e-6).figures()), "2 67 / 70.6 / 74.5");
  CHECK(dual.mappings == std::vector{Mapping::Jeida});
}

LVDS_TEST(each_panel_has_its_typical_mode_and_keeps_its_porches) {
  int count = 0;
  for (const auto& [name, path] : available_profiles()) {
    if (!holds(name, ',')) continue;
    context(name);
    ++count;
    CHECK_EQ(find_profile(name.substr(name.find(',') + 1)), path);
    const Profile profile = load_profile(name);
    const TimingLimits& limits = profile.timing;
    CHECK(profile.warnings.empty());
    const Mode typical = choose_mode(profile, 0);
    CHECK(typical.h.total() == limits.h_total.typical &&
          typical.v.total() == profile.bands[0].v_total.typical);
    for (const double fps : {0.0, 24.0, 25.0}) {
      const Mode mode = choose_mode(profile, fps, {.fixed_hz = {}, .may_move = true});
      for (const auto& [axis, porches] :
           {std::pair{mode.h, limits.h_porches}, std::pair{mode.v, limits.v_porches}}) {
        CHECK(porches.front.contains(axis.front) && porches.sync.contains(axis.sync) &&
              porches.back.contains(axis.back));
      }
    }
  }
  const Shell shell;
  CHECK_EQ(shell.ok("ls $LVDS_SOURCE_DIR/profiles/linux/*.panel | wc -l"), cat(count, '\n'));
}

LVDS_TEST(a_model_number_is_enough) {
  const Shell shell;
  for (const char* name : {"INNOLUX,G121I1-L01", "G121I1-L01", "g121i1l01", "Innolux G121I1-L01"}) {
    CHECK_EQ(load_profile(name).name, "innolux,g121i1-l01");
  }
  CHECK_EQ(load_profile("LC320WUD").name, "lg-lc320wud");
  // Another revision may be another panel, so it is only suggested.
  shell.fails("lvds-panel show G101EVN01", 3, "Did you mean auo,g101evn010?");
  shell.fails("lvds-panel show 'G121I1-L01 Rev.C2'", 3, "Did you mean innolux,g121i1-l01?");
  shell.write("acme,g121i1-l01.panel", small_profile(64, 16));
  shell.fails("LVDS_PROFILE_PATH=. lvds-panel show g121i1-l01", 3,
              "Did you mean acme,g121i1-l01 or innolux,g121i1-l01?");
  shell.ok(
      "gst-launch-1.0 videotestsrc num-buffers=1 pattern=red ! video/x-raw,format=RGB ! "
      "lvdssink sync=false panel=innolux,g121i1-l01 device=virtual snapshot=panel.png");
  CHECK_EQ(Png(shell.path("panel.png")).at(640, 799), 0xFF0000);
}

LVDS_TEST(the_list_can_be_searched) {
  const Shell shell;
  const auto names = [&](const char* words) {
    return Parsed(shell.ok(cat("lvds-panel list --json ", words)))["$[*].name"];
  };
  CHECK_EQ(names("G121I1"), "innolux,g121i1-l01");
  CHECK_EQ(names("KOE 1280x480"), "koe,tx31d200vm0baa");
  CHECK_EQ(names("rsds"), "cmo-v216b1-ln1");
  shell.fails("lvds-panel list koe 1x1", 3, "No profile has 'koe' and '1x1'");
}

}  // namespace lvds::test
