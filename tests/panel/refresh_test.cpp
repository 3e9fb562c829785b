// SPDX-License-Identifier: LGPL-2.1-or-later
// The choice of refresh rate.
#include <random>

#include "panel/mode_choice.h"
#include "panel/profile_search.h"
#include "tests/support/rig.h"
#include "tests/support/signals.h"

namespace lvds::test {
namespace {

constexpr double kNtsc = 1000.0 / 1001;

LVDS_TEST(the_table_of_refresh_rates) {
  // The columns are those of all_panels().
  const std::vector<std::pair<std::string, std::array<double, 5>>> table{
      {"24000/1001", {48, 60, 48 * kNtsc, 48 * kNtsc, 120 * kNtsc}},
      {"24/1", {48, 60, 48, 48, 120}},
      {"25/1", {50, 60, 50, 50, 100}},
      {"50/1", {50, 60, 50, 50, 100}},
      {"30000/1001", {60 * kNtsc, 60, 60 * kNtsc, 60 * kNtsc, 120 * kNtsc}},
      {"60000/1001", {60 * kNtsc, 60, 60 * kNtsc, 60 * kNtsc, 120 * kNtsc}},
      {"30/1", {60, 60, 60, 60, 120}},
      {"60/1", {60, 60, 60, 60, 120}},
      {"0/1", {60, 60, 60, 60, 120}}};
  const std::array<double, 5> clocks{78e6, 74.25e6, 76e6, 76e6, 74.25e6};
  for (const auto& [fps, rates] : table) {
    for (size_t i = 0; i < rates.size(); ++i) {
      const std::string& panel = all_panels()[i];
      context(cat(panel, " at ", fps));
      Pipeline pipeline(cat("videotestsrc num-buffers=1 ! ", tiny_caps(fps),
                            " ! lvdssink sync=false device=virtual panel=", panel));
      CHECK_EQ(pipeline.run(), "");
      CHECK_EQ(pipeline.modes.size(), 1);
      const auto field = [&](const char* name) { return number_in(pipeline.modes[0].get(), name); };
      CHECK_EQ(field("clock-hz"), clocks[i]);
      CHECK_NEAR(clocks[i] / field("h-total") / field("v-total"), rates[i], rates[i] * 10e-6);
      CHECK_NEAR(field("refresh-hz"), rates[i], rates[i] * 10e-6);
      if (panel == "cmo-v315b3-ln3") CHECK_EQ(field("odsel"), rates[i] < 55 ? 1 : 0);
    }
  }
}

// Figures from the datasheets, per port.
struct Limits {
  const char* panel;
  Range clock_mhz;
  Range h_total;
  Range line_khz;
  std::vector<std::pair<Range, Range>> bands;  // rate and vertical total
};

LVDS_TEST(no_video_rate_leaves_a_datasheet_limit) {
  const auto span = [](double low, double high) { return Range{low, low, high}; };
  const std::vector<std::pair<Range, Range>> cmo{{span(57, 63), span(778, 888)},
                                                 {span(47, 53), span(778, 888)}};
  std::mt19937 random(2);
  for (const Limits& limits : std::vector<Limits>{
           {"samsung-lta230an03",
            span(72, 85),
            span(1460, 2000),
            span(44, 53),
            {{span(48, 66), span(780, 1200)}}},
           {"samsung-lsc460hj03",
            span(74.25, 74.25),
            span(1100, 1100),
            span(67.5, 67.5),
            {{span(60, 60), span(1125, 1125)}}},
           {"cmo-v315b3-ln3", span(60, 82), span(1442, 1936), {}, cmo},
           {"cmo-v216b1-ln1", span(0, 80), span(1442, 1936), {}, cmo},
           {"lg-lc320wud",
            span(66.97, 75),
            span(520, 680),
            span(121.8, 136.4),
            {{span(108.2, 121.2), span(1090, 1166)}, {span(95, 103.7), span(1308, 1380)}}}}) {
    const Profile profile = load_profile(limits.panel);
    for (int i = 0; i < 60; ++i) {
      const double fps = std::exp(std::uniform_real_distribution(-3.0, 7.0)(random));
      const Mode mode = choose_mode(profile, fps, {.may_move = i % 4 == 0});
      context(cat(limits.panel, " at ", fps, " fps: ", mode.text()));
      const auto clock = static_cast<double>(mode.clock_hz);
      CHECK(limits.clock_mhz.contains(clock / 1e6));
      CHECK(limits.h_total.contains(mode.h.total()));
      CHECK(limits.line_khz.contains(clock / mode.h.total() / 1e3));
      CHECK(limits.bands[mode.band].first.contains(clock / mode.h.total() / mode.v.total()));
      CHECK(limits.bands[mode.band].second.contains(mode.v.total()));
    }
  }
}

LVDS_TEST(the_user_and_the_board_can_fix_the_rate_and_the_clock) {
  const TempDir folder;
  const auto play = [&](const std::string& options, const std::string& keys, const char* field) {
    Pipeline pipeline(cat("videotestsrc num-buffers=1 ! ", tiny_caps("25/1"),
                          " ! lvdssink sync=false device=virtual panel=cmo-v315b3-ln3 ", options,
                          " board=", folder.write("b", "[board]\nversion = 1\n[link]\n" + keys)));
    CHECK_EQ(pipeline.run(), "");
    return number_in(pipeline.modes.at(0).get(), field);
  };
  CHECK_NEAR(play("refresh-rate=62/1", "", "refresh-hz"), 62, 0.003);
  CHECK_NEAR(play("framing=active", "refresh-hz = 60", "refresh-hz"), 60, 0.003);
  CHECK_NEAR(play("", "clock-mhz = 72", "refresh-hz"), 50, 0.003);
  CHECK_EQ(play("", "clock-mhz = 72", "clock-hz"), 72e6);
}

LVDS_TEST(new_caps_change_the_mode_on_a_frame_boundary) {
  const TempDir folder;
  const std::string panel = shrunk_panel(folder, "cmo-v315b3-ln3");
  for (const std::string& device : {std::string("virtual"), folder.path("capture")}) {
    Pipeline pipeline(cat("appsrc name=src ! lvdssink sync=false panel=", panel, " device=", device,
                          " trace=", folder.path("trace")));
    pipeline.play();
    pipeline.set_caps(tiny_caps("25/1"));
    for (int i = 0; i < 3; ++i) pipeline.push(numbered_frame(i, 25));
    pipeline.set_caps(tiny_caps("30/1"));
    for (int i = 0; i < 2; ++i) pipeline.push(numbered_frame(i, 30, 120 * GST_MSECOND));
    pipeline.end_stream();
    CHECK_EQ(pipeline.wait(), "");
    pipeline.stop();

    CHECK_EQ(pipeline.modes.size(), 2);
    CHECK_NEAR(number_in(pipeline.modes[1].get(), "refresh-hz"), 60, 0.001);
    const Trace trace(folder.path("trace"));
    CHECK_EQ(trace.time_of(Signal::Odsel, 0), trace.time_of(Signal::Frame, 6));
    CHECK_EQ(trace.changes(Signal::Frame).size(), 10);
    for (const Signal once : {Signal::Vdd, Signal::Data, Signal::Backlight}) {
      CHECK_EQ(trace.changes(once).size(), 2);
    }
    if (device == "virtual") continue;
    const auto bytes = [&](size_t i) {
      return 4 * number_in(pipeline.modes[i].get(), "h-total") *
             number_in(pipeline.modes[i].get(), "v-total");
    };
    CHECK_EQ(read_file(device).size(), 6 * bytes(0) + 4 * bytes(1));
  }
}

}  // namespace
}  // namespace lvds::test
