// SPDX-License-Identifier: LGPL-2.1-or-later
// A datasheet's table, typed as it is printed.
#include "panel/mode_choice.h"
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

// NTW700T50X003A: 7 inches, with no frame rate in its table.
std::string ntw700(const std::string& porches, const std::string& more = "") {
  return cat(
      "[panel]\nversion = 1\nwidth = 1024\nheight = 600\n[link]\nbits = 6\nsync = pulse\n"
      "[timing]\nclock-mhz = 40.8 / 51.2 / 67.2\nh-total = 1114 / 1344 / 1400\n",
      porches, "\n[band a]\nv-total = 624 / 635 / 750\n", more);
}

// G121I1-L01, with these lines in place of its own.
Profile g121i1(const std::map<std::string, std::string>& changes) {
  return parse_profile(profile_text("innolux,g121i1-l01", changes), "my.panel");
}

std::string axis_text(const Axis& axis) { return cat(axis.front, ' ', axis.sync, ' ', axis.back); }

std::string delay_text(const DelayLimits& delay) {
  return cat(delay.min.count(), " to ", delay.max ? cat(delay.max->count()) : "any");
}

}  // namespace

LVDS_TEST(a_row_reads_the_same_however_it_is_printed) {
  for (const char* row : {"67.45 / 71 / 74.55 MHz",
                          "67.45MHz / 71MHz / 74.55MHz",
                          "67.45 71 74.55",
                          "67.45\t71\t74.55\tMHz",
                          "67.45 (71) 74.55",
                          "(67.45) / (71) / (74.55)",
                          "67.45, 71, 74.55",
                          "67,45 71 74,55",
                          "67.45 | 71 | 74.55",
                          "67450 / 71000 / 74550 kHz",
                          "67.45 ~ 74.55",
                          "67.45 to 74.55 MHz",
                          "67.45-74.55",
                          "67.45 \u2013 74.55",
                          "67.45..74.55",
                          "67.45 / -- / 74.55",
                          "67.45 / N/A / 74.55",
                          "67.45 TBD 74.55",
                          "67.45 \uFF0F \uFF0D \uFF0F 74.55",
                          "67.45 < fclk < 74.55 MHz",
                          "71 \u00B1 3.55",
                          "71MHz+/-5%",
                          "71 +- 3.55 MHz"}) {
    context(row);
    CHECK_EQ(g121i1({{"clock-mhz", row}}).timing.clock_hz.figures(),
             "67450000 / 71000000 / 74550000");
  }
  for (const char* row : {"71 MHz", "(71)", "- / 71 / -", "- 71 -", "71000000 Hz"}) {
    context(row);
    CHECK_EQ(g121i1({{"clock-mhz", row}}).timing.clock_hz.figures(), "71000000");
  }
  CHECK_EQ(g121i1({{"h-total", "1360 / 1440 / - Tc"}}).timing.h_total.figures(),
           "1360 / 1440 / 1440");
  CHECK_EQ(g121i1({{"v-total", "810 823 1000 Th"}}).bands[0].v_total.figures(), "810 / 823 / 1000");
  CHECK_EQ(g121i1({{"width-mm", "26.1 cm"}}).width_mm, 261);
}

LVDS_TEST(an_ambiguous_row_is_refused_with_the_cause) {
  for (const auto& [row, cause] : std::map<std::string, std::string>{
           {"71 74.55", "any two of min, typical and max"},
           {"- / - / 74.55", "give a minimum or a typical figure too"},
           {"67.45 / - / -", "give a maximum or a typical figure too"},
           {"- / - / -", "give one number"},
           {"67.45 / / 74.55", "not a number"},
           {"60 < f > 80", "not a number"},
           {"60 < 70 < 80", "not a number"},
           {"1 2 3 4", "give one number"},
           {"71 MHz +/- 500 kHz", "in one unit"},
           {"+/- 3", "give a tolerance as"},
           {"14.08 ns",
            "does not take the unit 'ns'. Write it with no unit, or one of: hz, khz, mhz."}}) {
    context(row);
    CHECK_HAS(error_of([&, text = row] { g121i1({{"clock-mhz", text}}); }), cause);
  }
  CHECK_HAS(error_of([] { g121i1({{"h-total", "20.3 us"}}); }), "does not take the unit 'us'");
  CHECK_HAS(error_of([] { g121i1({{"width", "1280 / 1366"}}); }), "give one number, not limits");
}

LVDS_TEST(the_link_takes_a_datasheets_words) {
  for (const auto& [bits, depths] : std::map<std::string, std::string>{
           {"24", "8"}, {"18 / 24", "6, 8"}, {"8-bit", "8"}, {"30 bits", "10"}}) {
    CHECK_EQ(join(g121i1({{"bits", bits + "\nmappings = SPWG"}}).depths), depths);
  }
  CHECK(g121i1({{"bits", "8\nmappings = spwg"}}).mappings == std::vector{Mapping::Vesa});
  CHECK_EQ(g121i1({}).mappings.size(), 2);
  CHECK_HAS(error_of([] { g121i1({{"bits", "8"}}); }), "the key 'mappings' is missing");
  CHECK_HAS(error_of([] { g121i1({{"bits", "16"}}); }), "6, 8 and 10");
}

LVDS_TEST(delays_take_dashes_and_units) {
  const auto power = [](const std::string& row) {
    return parse_profile(ntw700("", "[power]\n" + row), "").power;
  };
  for (const char* row : {"200 / -", "200 / - / -", "200 ms", "0.2 s", "\u2265 200", ">200ms",
                          "- 200 -", "T5 \u2267 200ms", "200 ms \u2264 T5"}) {
    context(row);
    CHECK_EQ(power(cat("data-to-backlight-ms = ", row)).data_to_backlight.count(), 200'000);
  }
  CHECK_EQ(power("off-time-ms = 500 / - / -").off_time.count(), 500'000);
  for (const char* row : {"- / - / 50", "- / 50", "\u2264 50 ms", "0 - 50", "0 < T2 \u2266 50 ms",
                          "T2 <= 50", "50 >= t2 > 0"}) {
    context(row);
    CHECK_EQ(delay_text(power(cat("vdd-to-data-ms = ", row)).vdd_to_data), "0 to 50000");
  }
  CHECK_EQ(delay_text(power("vdd-to-data-ms = 500 \u00B5s / 50 ms").vdd_to_data), "500 to 50000");
  CHECK_EQ(power("vdd-rise-ms = 0.5 / - / 15").vdd_rise.count(), 15'000);
  CHECK_HAS(error_of([&] { power("vdd-rise-ms = 0.5 / -"); }), "this key is a maximum");
}

LVDS_TEST(a_fixed_back_porch_leaves_the_slack_to_the_front) {
  for (const char* porches :
       {"h-sync = 20\nh-back-porch = 140\nv-sync = 3\nv-back-porch = 20",
        "h-sync-and-back-porch = 160\nv-sync-and-back-porch = 23",
        "h-front-porch = 160\nh-sync = 20\nh-back-porch = 140\n"
        "v-front-porch = 12\nv-sync = 3\nv-back-porch = 20",
        // As printed: these back porches hold the sync.
        "h-front-porch = 16 / 160 / 216\nh-sync = 1 / - / 140\nh-back-porch = 160\n"
        "v-front-porch = 1 / 12 / 127\nv-sync = 1 / - / 20\nv-back-porch = 23"}) {
    context(porches);
    const Profile profile = parse_profile(ntw700(porches), "");
    CHECK_EQ(cat(choose_mode(profile, 0).h.front, ' ', choose_mode(profile, 0).v.front), "160 12");
    for (const double fps : {0.0, 24.0, 25.0, 33.0}) {
      const Mode mode = choose_mode(profile, fps);
      CHECK_EQ(cat(mode.h.sync + mode.h.back, ' ', mode.v.sync + mode.v.back), "160 23");
      CHECK(mode.h.front >= 0 && mode.v.front >= 0);
    }
    CHECK_NEAR(choose_mode(profile, 25).refresh_hz(), 50, 0.0025);
  }
  CHECK_HAS(error_of([] {
              parse_profile(ntw700("h-front-porch = 100\nh-sync = 20\nh-back-porch = 140"), "");
            }),
            "make a total of 1284");
}

LVDS_TEST(porches_keep_their_ranges_at_every_total) {
  const Profile ranged = parse_profile(ntw700("h-front-porch = 16 / 160 / 216"), "");
  CHECK_EQ(ranged.timing.h_porches.front.figures(), "16 / 160 / 216");
  CHECK_EQ(axis_text(choose_mode(ranged, 0).h), "160 22 138");
  const Profile typical = parse_profile(ntw700("h-front-porch = 160"), "");
  CHECK_EQ(typical.timing.h_total.figures(), "1114 / 1344 / 1400");
  CHECK_EQ(axis_text(choose_mode(typical, 0).h), "160 22 138");
  CHECK_EQ(axis_text(make_mode(typical, 1, 1114, 635).h), "46 22 22");

  const Profile profile = g121i1({});
  for (int total = 1360; total <= 1600; ++total) {
    const Axis h = make_mode(profile, 1, total, 823).h;
    CHECK(h.total() == total && h.sync == 1);
    CHECK_WITHIN(h.front, 40, 160);
    CHECK_WITHIN(h.back, 39, 159);
  }
}

LVDS_TEST(totals_and_the_rate_are_derived_where_the_table_has_none) {
  CHECK_NEAR(choose_mode(parse_profile(ntw700(""), ""), 0).refresh_hz(), 59.993, 0.001);
  std::string text = profile_text("innolux,g121i1-l01", {{"h-total", ""}, {"v-total", ""}});
  CHECK_HAS(error_of([&] { parse_profile(text, ""); }), "the key 'v-total' is missing");
  text.erase(text.find("[band default]"), 14);
  const Profile summed = parse_profile(text, "");
  CHECK_EQ(summed.timing.h_total.figures(), "1360 / 1440 / 1600");
  CHECK_EQ(summed.bands.at(0).v_total.figures(), "810 / 823 / 1000");
  CHECK_NEAR(summed.bands[0].rate_hz.min, 0.75 * 71e6 / 1440 / 823, 1e-9);
  CHECK_NEAR(summed.bands[0].rate_hz.max, 74.55e6 / 1360 / 810, 1e-9);

  const Shell shell;
  shell.write("my.panel", text);
  shell.write("times.csv", ",0,255\n0,,9\n255,5,\n");
  CHECK(parse_profile(shell.ok("lvds-panel overdrive my.panel times.csv"), "").bands[0].overdrive);
}

// PM070WL4: 32 MHz over 1056 x 525 is 57.7 Hz.
LVDS_TEST(a_rate_that_the_table_cannot_give_is_to_be_left_out) {
  const std::string text =
      "[panel]\nversion = 1\nwidth = 800\nheight = 480\n[link]\nbits = 6\n"
      "[timing]\nclock-mhz = 32\nh-total = 1056\n[band a]\nv-total = 525\n";
  CHECK_NEAR(choose_mode(parse_profile(text, ""), 0).refresh_hz(), 57.72, 0.005);
  CHECK_HAS(error_of([&] { parse_profile(text + "rate-hz = 60", ""); }), "or leave rate-hz out");
}

LVDS_TEST(a_nominal_rate_is_the_nearest_that_the_totals_give) {
  for (const char* rate : {"60", "- / 60 / -", "60 Hz"}) {
    context(rate);
    // G101EVN01, whose typical totals give 52.6 Hz.
    const Mode mode = choose_mode(
        parse_profile(cat("[panel]\nversion = 1\nwidth = 1280\nheight = 800\n[link]\nbits = 6\n"
                          "[timing]\nclock-mhz = 64 / 68.93 / 85\nh-total = 1336 / 1576 / 2559\n"
                          "[band a]\nv-total = 816 / 832 / 1223\nrate-hz = ",
                          rate),
                      ""),
        25);
    CHECK_EQ(mode.text(), "60.001 Hz (68.93 MHz, totals 1401 x 820)");
  }
}

LVDS_TEST(the_line_of_all_ports_together_gets_a_warning) {
  const Shell shell;
  shell.write("my.panel",
              profile_text("samsung-lsc460hj03", {{"clock-mhz", "148.5"}, {"h-total", "2200"}}));
  const char* warning =
      "h-total = 2200: 2200 is over twice the 960 active clocks of a port. If it and clock-mhz are "
      "those of all ports, write 1100 and 74.25.";
  for (const char* command : {"show", "modes", "export"}) {
    CHECK_HAS(shell.run(cat("lvds-panel ", command, " my.panel")).err, warning);
    CHECK_EQ(shell.run(cat("lvds-panel ", command, " samsung-lsc460hj03")).err, "");
  }
  CHECK_HAS(shell.ok("gst-launch-1.0 videotestsrc num-buffers=1 ! lvdssink sync=false "
                     "panel=my.panel device=/dev/null 2>&1"),
            warning);
}

}  // namespace lvds::test
