// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel off, on a PWM and a backlight made of plain files.
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

struct LitPanel : Shell {
  LitPanel() {
    for (const char* channel : {"chip/pwm0/", "chip/pwm1/"}) {
      write(cat(channel, "period"), "5000000\n");
      write(cat(channel, "duty_cycle"), "2500000\n");
      write(cat(channel, "enable"), "1\n");
    }
    write("my.board",
          "[board]\nversion = 1\n[pwm]\nchip = ./chip\nchannel = 0\ninverted = yes\n"
          "[analog-pwm]\nchip = ./chip\nchannel = 1\n");
  }

  // The first PWM is inverted, so it is dark when it is high all the time.
  [[nodiscard]] bool dark() const {
    return read("chip/pwm0/duty_cycle") == read("chip/pwm0/period") &&
           read("chip/pwm1/duty_cycle") == "0\n";
  }
};

constexpr const char* kOff = "lvds-panel off lg-lc320wud --board my.board ";

}  // namespace

LVDS_TEST(a_lit_panel_goes_dark_and_a_dark_one_stays) {
  const LitPanel shell;
  CHECK_EQ(Parsed(shell.ok(cat(kOff, "--json")))["$[*].signal"], "duty analog_duty");
  CHECK(shell.dark());
  CHECK_EQ(shell.ok("lvds-panel off panel=lg-lc320wud board=my.board"),
           "lg-lc320wud was already off.\n");
  CHECK(shell.dark());
  shell.ok(cat(kOff, "--device card0"));  // with nothing to switch, a wrong device is no error
}

LVDS_TEST(a_panel_with_no_profile_goes_dark_too) {
  const LitPanel shell;
  shell.write("my.board", "[board]\nversion = 1\n[pwm]\nchip = ./chip\nchannel = 1\n");
  CHECK_HAS(shell.ok("lvds-panel off auto --board my.board"), "duty off\nThe panel is off.");
  CHECK_EQ(shell.read("chip/pwm1/duty_cycle"), "0\n");
}

LVDS_TEST(auto_waits_as_long_as_the_tree_says) {
  const LitPanel shell;
  shell.write("my.board", "[board]\nversion = 1\n[pwm]\nchip = ./chip\nchannel = 1\n");
  const std::string tree = "root/sys/firmware/devicetree/base/";
  shell.write(tree + "compatible", "acme,board");
  shell.write(tree + "panel/compatible", "innolux,g121i1-l01");
  shell.write(tree + "panel/disable-delay-ms", std::string("\0\0\3\0", 4));
  const char* off = "lvds-panel off auto --board my.board --root root 2>&1";
  const gint64 start = g_get_monotonic_time();
  CHECK_HAS(shell.ok(off), "The panel is off.");
  CHECK(g_get_monotonic_time() - start >= 768'000);

  shell.write("chip/pwm1/duty_cycle", "2500000\n");
  shell.write(tree + "panel/data-mapping", "unheard-of");
  CHECK_HAS(shell.ok(off), "The default delays are used");
  CHECK_EQ(shell.read("chip/pwm1/duty_cycle"), "0\n");
}

LVDS_TEST(a_signal_does_not_cut_the_delay_short) {
  const LitPanel shell;
  shell.write("slow.panel", profile_text("lg-lc320wud", {{"backlight-to-data-off-ms", "700"}}));
  const gint64 start = g_get_monotonic_time();
  CHECK_HAS(shell.ok("lvds-panel off slow.panel --board my.board & \n"
                     "until [ \"$(cat chip/pwm1/duty_cycle)\" = 0 ]; do sleep 0.01; done\n"
                     "kill -TERM $! || true; wait $!"),
            "slow is off.");
  CHECK(g_get_monotonic_time() - start >= 700'000);
}

LVDS_TEST(a_wrong_device_is_reported_after_the_panel_is_off) {
  const LitPanel shell;
  shell.fails(cat(kOff, "--device card0"), 3, "card0 is not a device");
  CHECK(shell.dark() && !shell.has("card0"));
}

LVDS_TEST(a_panel_that_is_in_use_is_left_alone) {
  const LitPanel shell;
  shell.fails(cat("flock chip/pwm0 ", kOff), 4, "chip/pwm0");
  CHECK_EQ(shell.read("chip/pwm0/duty_cycle"), "2500000\n");
  shell.fails("lvds-panel off lg-lc320wud", 2, "--board");
}

}  // namespace lvds::test
