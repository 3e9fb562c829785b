// SPDX-License-Identifier: LGPL-2.1-or-later
// The command line itself, and the commands that only print: list, show, modes and probe.
#include <algorithm>
#include <regex>

#include "panel/text_file.h"
#include "tests/support/tool.h"

namespace lvds::test {

LVDS_TEST(help_and_the_man_page_cover_every_command_and_option) {
  const Shell shell;
  const std::string page =
      std::regex_replace(read_file(source_path("docs/lvds-panel.1")), std::regex(R"(\\-)"), "-");
  const std::string help = shell.ok("lvds-panel --help");
  const std::regex option("--[a-z-]+");
  for (const char* name : {"list", "show", "modes", "probe", "import", "export", "check", "pattern",
                           "selftest", "play", "control", "off", "overdrive"}) {
    context(name);
    CHECK_HAS(help, cat("\n  ", name, ' '));
    CHECK_HAS(page, cat("\n.SS ", name));
    const std::string own = shell.ok(cat("lvds-panel ", name, " --help"));
    CHECK_HAS(own, cat("lvds-panel ", name));
    // Only play prints no data.
    CHECK_EQ(own.find("--json") != own.npos, std::string(name) != "play");
    CHECK_EQ(shell.ok(cat("lvds-panel help ", name)), own);
    for (std::sregex_iterator at(own.begin(), own.end(), option), end; at != end; ++at) {
      context(at->str());
      CHECK(page.find(at->str()) != std::string::npos);
    }
  }
  CHECK(std::regex_match(shell.ok("lvds-panel --version"), std::regex("lvds-panel [0-9.]+\n")));
  CHECK_EQ(shell.ok("groff -man -ww -z $LVDS_SOURCE_DIR/docs/lvds-panel.1 2>&1"), "");
}

LVDS_TEST(each_kind_of_failure_has_its_exit_code) {
  const Shell shell;
  shell.fails("lvds-panel", 2, "Give a command");
  shell.fails("lvds-panel shwo", 2, "Did you mean 'show'?");
  shell.fails("lvds-panel show", 2, "Give PANEL. See 'lvds-panel show --help'.");
  shell.fails("lvds-panel show a b", 2, "'b' is one word too many");
  shell.fails("lvds-panel list --yaml", 2, "--yaml");
  shell.fails("lvds-panel modes lg-lc320wud --fps 1/0", 2, "--fps takes a number");
  shell.fails("lvds-panel modes lg-lc320wud --framing all", 2, "one of raster, active");
  shell.fails("lvds-panel show nothing", 3, "use one of: cmo-v216b1-ln1");
  shell.fails("lvds-panel show ./nothing.panel", 3, "Cannot read the profile ./nothing.panel");
  shell.fails("lvds-panel modes lg-lc320wud --bit-depth 6", 3, "It takes 8 or 10 bits");
  shell.fails("lvds-panel list >/dev/full", 4, "Cannot write to the standard output");
}

LVDS_TEST(list_goes_on_past_a_broken_profile) {
  const Shell shell;
  const Parsed shipped(shell.ok("lvds-panel list inches --json"));
  CHECK_EQ(shipped["$[*].name"],
           "cmo-v216b1-ln1 cmo-v315b3-ln3 lg-lc320wud samsung-lsc460hj03 samsung-lta230an03");
  CHECK_EQ(shipped["$[*].ports"], "1 1 4 2 1");
  CHECK_EQ(shipped["$[*].link"], "rsds lvds lvds lvds lvds");
  shell.write("a-broken.panel", "[panel]\nversion = 1\nwidth = wide\n");
  shell.write("caf\xE9.panel", small_profile(64, 16));
  const Result result = shell.run("LVDS_PROFILE_PATH=. lvds-panel list");
  CHECK_EQ(result.status, 3);
  CHECK_HAS(result.err, "a-broken.panel:3: width = wide");
  CHECK_HAS(result.out, "64x16");
  CHECK_HAS(result.out, "1920x1080  LVDS x4  8,10    120,100");
  CHECK_EQ(Parsed(shell.run("LVDS_PROFILE_PATH=. lvds-panel list caf --json").out)["$[0].name"],
           "caf\uFFFD");
}

LVDS_TEST(show_prints_what_the_board_must_do) {
  const Shell shell;
  for (const auto& [panel, words] : {std::pair{"cmo-v216b1-ln1", "14 gamma voltages"},
                                     {"cmo-v315b3-ln3", "away from the line rate"},
                                     {"lg-lc320wud", "wire the PWM to pin 8"},
                                     {"samsung-lsc460hj03", "8 10  (assumed)"},
                                     {"samsung-lta230an03", "At most 3% either way"}}) {
    const std::string text = shell.ok(cat("lvds-panel show ", panel));
    CHECK_HAS(text, words);
    CHECK_HAS(text, "1.8 V line will not do");
  }
}

LVDS_TEST(spread_spectrum_keeps_each_mode_inside_the_limits_at_both_ends) {
  const Shell shell;
  const auto figures = [&](const char* panel, const char* percent, const char* field) {
    shell.write("my.board", cat("[board]\nversion = 1\n[link]\nspread-percent = ", percent));
    const Parsed json(shell.ok(cat("lvds-panel modes ", panel, " --board my.board --json")));
    std::vector<double> numbers;
    for (const std::string& word : split(json[cat("$..", field)], " "))
      numbers.push_back(std::stod(word));
    return std::ranges::minmax(numbers);
  };
  // The panel takes 48 to 66 Hz, and 24 fps would have the least of those.
  CHECK_NEAR(figures("samsung-lta230an03", "0", "refresh-hz").min, 48, 0.01);
  const auto [slowest, fastest] = figures("samsung-lta230an03", "3", "refresh-hz");
  CHECK(slowest * 0.97 >= 48 && fastest * 1.03 <= 66);
  const auto capture_of = [&](const char* board) {
    shell.ok(
        cat("gst-launch-1.0 -q videotestsrc num-buffers=1 ! video/x-raw,framerate=24/1 ! "
            "lvdssink panel=samsung-lta230an03 device=capture.lanes sync=false ",
            board));
    return shell.read("capture.lanes").size();
  };
  // Two refreshes at 48 Hz are as long as the frame. At 60 Hz it has two or three shorter ones.
  CHECK_NEAR(static_cast<double>(capture_of("")), 4 * 78e6 / 24, 1000);
  const double refreshes = static_cast<double>(capture_of("board=my.board")) / (4 * 78e6 / 60);
  CHECK_NEAR(std::abs(refreshes - 2.5), 0.5, 0.001);
  // A datasheet with only typical figures keeps them.
  CHECK_EQ(figures("samsung-lsc460hj03", "3", "refresh-hz").min, 60);
}

LVDS_TEST(show_tells_the_datasheets_values_from_the_assumed) {
  const Shell shell;
  const std::string text = join(split(shell.ok("lvds-panel show cmo-v315b3-ln3"), " "), " ");
  CHECK_HAS(text, "clock-mhz 60 / 76 / 82\n");
  CHECK_HAS(text, "off-time-ms 1000 (assumed)\n");
  shell.write("small.panel", small_profile(64, 16));
  CHECK_HAS(shell.ok("lvds-panel show small.panel"), "1000  (assumed: the default)");

  const Parsed json(shell.ok("lvds-panel show samsung-lta230an03 --json"));
  CHECK_EQ(json["$.clock-hz.*"], "72000000 78000000 85000000");
  CHECK_EQ(json["$.bands[0].v-total.*"], "780 802 1200");
  CHECK_NEAR(json.number("$.default-mode.refresh-hz"), 60, 0.001);
  CHECK_HAS(json["$.values[*]"], R"("key":"h-sync","value":"32","mark":"assumed")");
  CHECK_HAS(json["$.values[*]"], R"("key":"off-time-ms","value":"1000","mark":null)");
  shell.fails(
      "lvds-panel show cmo-v315b3-ln3 --board $LVDS_SOURCE_DIR/profiles/boards/fpga-xdma.board", 3,
      "has no inverter-power input");
}

LVDS_TEST(modes_gives_rate_cadence_odsel_and_bandwidth) {
  const Shell shell;
  const Parsed cmo(shell.ok("lvds-panel modes cmo-v315b3-ln3 --json"));
  int row = 0;
  for (const double hz : {47.952, 48.0, 50.0, 59.94, 60.0, 50.0, 59.94, 60.0, 60.0}) {
    CHECK_NEAR(cmo.number(cat("$[", row++, "].mode.refresh-hz")), hz, 0.001);
  }
  CHECK_EQ(cmo["$[*].odsel"], "high high high low low high low low low");
  CHECK_EQ(cmo["$[*].cadence"], "2:2 2:2 2:2 2:2 2:2 1:1 1:1 1:1 null");
  CHECK_EQ(cmo.number("$[0].stream-bytes-per-second"), 76e6 * 4);
  CHECK_EQ(cmo.number("$[0].lane-bits-per-second"), 76e6 * 7);

  const Parsed fixed(shell.ok("lvds-panel modes samsung-lsc460hj03 --json"));
  CHECK_EQ(fixed["$[*].cadence"], "3:2 3:2 uneven uneven 2:2 uneven uneven 1:1 null");
  CHECK_NEAR(fixed.number("$[6].breaks-per-second"), 0.06, 0.001);
  CHECK_EQ(fixed.number("$[0].stream-bytes-per-second"), 74.25e6 * 2 * 8);
  const Parsed active(
      shell.ok("lvds-panel modes samsung-lsc460hj03 bit-depth=8 framing=active --fps 120 --json"));
  CHECK_EQ(active.number("$[0].stream-bytes-per-second"), 1920 * 1080 * 4 * 60);
  CHECK_EQ(active["$[*].cadence"], "1 in 2");
  CHECK_EQ(Parsed(shell.ok("lvds-panel modes cmo-v216b1-ln1 --json"))
               .number("$[0].lane-bits-per-second"),
           76e6 * 2);
  CHECK_HAS(join(split(shell.ok("lvds-panel modes lg-lc320wud --fps 24/1"), " "), " "),
            "\n24 120 74.25 550x1125 5:5 0 - 2376 519.8\n");
}

LVDS_TEST(modes_follows_the_board_and_a_clock_that_moves) {
  const Shell shell;
  shell.write("my.board", "[board]\nversion = 1\n[link]\nclock-mhz = 72\nrefresh-hz = 50\n");
  const Parsed pinned(shell.ok("lvds-panel modes cmo-v315b3-ln3 --board my.board --fps 30 --json"));
  CHECK_EQ(pinned["$[0].mode.clock-hz"], "72000000");
  CHECK_NEAR(pinned.number("$[0].mode.refresh-hz"), 50, 0.001);
  // With fixed totals, only the clock can give 50 Hz: 1560 x 806 x 50.
  shell.write("rigid.panel",
              profile_text("cmo-v315b3-ln3", {{"h-total", "1560"}, {"v-total", "806"}}));
  CHECK_EQ(Parsed(shell.ok(
               "lvds-panel modes rigid.panel --fps 25 --move-clock --json"))["$[0].mode.clock-hz"],
           "62868000");
}

LVDS_TEST(probe_lists_devices_and_its_pipeline_runs) {
  const Shell shell;
  for (const char* name : {"xdma0_h2c_0", "xdma0_c2h_0", "xillybus_write_32", "gpiochip0", "fb0"}) {
    shell.write(cat("root/dev/", name), "");
  }
  shell.write("root/sys/class/pwm/pwmchip0/npwm", "2\n");
  shell.write("root/sys/class/backlight/lcd/max_brightness", "255\n");
  shell.write("root/sys/class/drm/card0-LVDS-1/edid", "x");
  shell.write("root/sys/class/drm/card0-HDMI-A-1/edid", "x");
  const Parsed json(shell.ok("lvds-panel probe --root root --json"));
  CHECK_EQ(json["$[*].kind"], "fbdev stream stream gpio pwm backlight panel virtual");
  CHECK_HAS(json["$[0].detail"], "Cannot ");
  CHECK_EQ(json["$[0].try"], "null");
  CHECK_HAS(json["$[1].try"], "lvdssink panel=PANEL device=root/dev/xdma0_h2c_0");
  CHECK_EQ(json["$[4].detail"], "2 channels");
  CHECK_HAS(shell.ok("lvds-panel probe --root root"),
            "lvds-panel import root/sys/class/drm/card0-LVDS-1/edid");
  shell.ok(json["$[7].try"]);
  CHECK_EQ(Png(shell.path("panel.png")).width, 1366);
}

}  // namespace lvds::test
