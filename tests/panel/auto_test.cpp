// SPDX-License-Identifier: LGPL-2.1-or-later
// What panel=auto takes from the running device tree, which is a folder here.
#include "panel/mode_choice.h"
#include "scanout/native_profile.h"
#include "tests/support/tool.h"
#include "wire/driver_timing.h"

namespace lvds::test {
namespace {

// The mode that Linux's driver gives for the G121I1-L01.
const ext::Timing kDriversMode{71'000'000, 1280, 80, 1, 79, 800, 11, 1, 11, true, false};

class Tree : public TempDir {
 public:
  Tree() { text("compatible", "acme,board"); }

  void text(const std::string& name, const std::string& value) const { write(name, value + '\0'); }
  void cells(const std::string& name, std::initializer_list<uint32_t> values) const {
    std::string bytes;
    for (const uint32_t value : values) {
      for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(value >> shift);
    }
    write(name, bytes);
  }
  [[nodiscard]] Profile profile(const ext::Native& native = {{kDriversMode}, 261, 163}) const {
    return native_profile(native, "card0", path(""));
  }
};

bool knows_nothing(const Profile& profile) {
  return !profile.has_limits() && profile.depths.front() == 8 &&
         profile.power.data_to_backlight == PowerRules{}.data_to_backlight;
}

}  // namespace

LVDS_TEST(only_a_small_panel_takes_oblong_pixels_from_the_drivers_size) {
  const Tree tree;
  CHECK_EQ(tree.profile({{kDriversMode}, 280, 158}).pixel_aspect(), 1);
  ext::Timing small = kDriversMode;
  small.width = 800;
  small.height = 480;
  CHECK_NEAR(tree.profile({{small}, 154, 86}).pixel_aspect(), 154.0 / 800 / (86.0 / 480), 1e-9);
}

LVDS_TEST(a_named_panel_brings_its_limits_and_delays) {
  const Tree tree;
  CHECK(knows_nothing(tree.profile()));
  tree.text("panel/compatible", "innolux,g121i1-l01");
  const Profile profile = tree.profile();
  CHECK(profile.has_limits() && profile.warnings.empty());
  CHECK_EQ(join(profile.depths), "6, 8, 10");
  CHECK_EQ(profile.power.data_to_backlight.count(), 200'000);
  CHECK_EQ(profile.power.backlight_to_data_off.count(), 20'000);
  // With no reason to move, the mode is the driver's, and no mode has to be set.
  CHECK(timing_of(profile, choose_mode(profile, 0)) == kDriversMode);
  CHECK_NEAR(choose_mode(profile, 25).refresh_hz(), 50, 0.0025);
}

LVDS_TEST(a_tree_with_ranges_brings_them) {
  const Tree tree;
  tree.text("lcd/compatible", "panel-lvds");
  tree.text("lcd/data-mapping", "jeida-24");
  for (const auto& [name, value] : std::map<std::string, uint32_t>{{"clock-frequency", 71'000'400},
                                                                   {"hactive", 1280},
                                                                   {"hfront-porch", 80},
                                                                   {"hsync-len", 1},
                                                                   {"hback-porch", 79},
                                                                   {"vactive", 800},
                                                                   {"vfront-porch", 11},
                                                                   {"vsync-len", 1},
                                                                   {"vback-porch", 11}}) {
    tree.cells("lcd/panel-timing/" + name, {value});
  }
  CHECK(!tree.profile().has_limits() && tree.profile().mappings.front() == Mapping::Jeida);
  tree.cells("lcd/panel-timing/vfront-porch", {5, 11, 200});
  const Profile profile = tree.profile();
  CHECK(timing_of(profile, choose_mode(profile, 0)) == kDriversMode);
  const Mode slow = choose_mode(profile, 25);
  CHECK_EQ(cat(slow.v.front, ' ', slow.v.sync, ' ', slow.v.back), "174 1 11");
}

LVDS_TEST(a_driver_that_disagrees_with_the_limits_keeps_its_modes) {
  const Tree tree;
  tree.text("panel/compatible", "innolux,g121i1-l01");
  for (const int64_t clock_hz : {0, 60'000'000}) {
    ext::Timing timing = kDriversMode;
    timing.clock_hz = clock_hz;
    const Profile profile = tree.profile({{timing}});
    CHECK(!profile.has_limits());
    CHECK_EQ(profile.power.data_to_backlight.count(), 200'000);
  }
}

LVDS_TEST(only_the_devices_own_panel_is_taken) {
  const Tree tree;
  tree.text("a/compatible", "innolux,g121i1-l01");
  tree.text("b/compatible", "hannstar,hsd100pxn1");
  CHECK_EQ(tree.profile().description, "innolux,g121i1-l01");
  ext::Timing smaller = kDriversMode;
  smaller.height = 720;
  CHECK(knows_nothing(tree.profile({{smaller}})));
  CHECK(knows_nothing(tree.profile({{kDriversMode, smaller}})));
  CHECK(knows_nothing(tree.profile({{kDriversMode}, 340, 212})));

  tree.text("b/compatible", "auo,g121ean01");
  CHECK(knows_nothing(tree.profile()));
  CHECK_HAS(tree.profile().warnings.at(0),
            "has several panels of 1280x800. Set panel to a profile");
  tree.text("a/status", "disabled");
  CHECK_EQ(tree.profile().description, "auo,g121ean01");
}

}  // namespace lvds::test
