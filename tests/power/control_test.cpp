// SPDX-License-Identifier: LGPL-2.1-or-later
// Power, pins and backlight, as the trace of a capture shows them; and the checker's own rules.
#include <gst/controller/controller.h>

#include <sstream>

#include "simulator/signal_check.h"
#include "tests/support/rig.h"
#include "tests/support/signals.h"

namespace lvds::test {
namespace {

using enum Signal;

const std::string kLg = "lg-lc320wud";
const std::string kSamsung = "samsung-lta230an03";

// `script` is "ms signal value" again and again.
std::string verdict(const std::string& panel, const std::string& script) {
  const Profile profile = parse_profile(profile_text(panel), panel);
  SignalCheck check(profile, profile.signals());
  std::istringstream words(script);
  double ms = 0;
  double value = 0;
  for (std::string name; words >> ms >> name >> value;) {
    const auto* known = std::find(kSignalNames.begin(), kSignalNames.end(), name);
    CHECK(known != kSignalNames.end());
    check.change(Micros(std::llround(ms * 1000)), static_cast<Signal>(known - kSignalNames.begin()),
                 value);
  }
  check.finish(Micros(std::llround(ms * 1000) + 1));
  return describe(check.take());
}

LVDS_TEST(the_checker_names_each_broken_rule) {
  const std::string up = "0 vdd 1  20 data 1  1100 duty 100  1100 backlight 1  ";
  const std::string down = "2000 backlight 0  2100 data 0  2110 vdd 0  ";
  const std::string lg_up =
      "0 vdd 1  2 data 1  2 pwm_hz 120  2 refresh_hz 120  2 inverter_power 1  "
      "600 duty 100  600 backlight 1  ";
  CHECK_EQ(verdict(kSamsung, up + down), "");
  CHECK_EQ(verdict(kLg, lg_up + "181000 duty 10  780000 duty 30  3800000 duty 10  3801000 " +
                            "backlight 0  3801200 data 0  3801200 inverter_power 0  3801200 vdd 0"),
           "");
  const std::vector<std::array<std::string, 3>> cases{
      {"vdd-to-data", kSamsung, "0 vdd 1  9 data 1"},
      {"vdd-to-data", kSamsung, "0 vdd 1  51 data 1"},
      {"vdd-to-data", kSamsung, "0 data 1"},
      {"data-to-backlight", kSamsung, "0 vdd 1  20 data 1  1019 duty 100  1019 backlight 1"},
      {"backlight-to-data-off", kSamsung, up + "2000 backlight 0  2099 data 0"},
      {"backlight-to-data-off", kSamsung, up + "2000 data 0"},
      {"data-off-to-vdd-off", kSamsung, up + "2000 backlight 0  2100 data 0  2151 vdd 0"},
      {"data-off-to-vdd-off", kSamsung, up + "2000 backlight 0  2100 vdd 0"},
      {"off-time", kSamsung, up + down + "3109 vdd 1"},
      {"left-on", kSamsung, up},
      {"duty-range", kSamsung, up + "1200 duty 0"},
      {"vdd-to-pins", kLg, "0 lvds_select 1"},
      {"pins-before-data", kLg, lg_up + "700 bit_select 1"},
      {"vdd-to-backlight", kLg, "0 vdd 1  2 data 1  2 duty 100  5001 inverter_power 1"},
      {"inverter-to-lamp", kLg, "0 vdd 1  2 data 1  2 inverter_power 1  501 backlight 1"},
      {"lamp-off-time", kLg, lg_up + "2000 backlight 0  2199 backlight 1"},
      {"full-duty-start", kLg, lg_up + "1599 duty 50"},
      {"status-restart", kLg, lg_up + "700 lamp_status 1  8701 backlight 0"},
      {"pwm-frequency", kLg, lg_up + "700 refresh_hz 100  720 pwm_hz 100"},
      {"deep-dimming-warm-up", kLg, lg_up + "180599 duty 19"},
      {"deep-dimming-time", kLg, lg_up + "200000 duty 19  800001 duty 30"},
      {"deep-dimming-recovery", kLg, lg_up + "200000 duty 19  210000 duty 30  259999 duty 19"},
      {"odsel", "cmo-v315b3-ln3", up + "1200 refresh_hz 50  1300 refresh_hz 60  1400 duty 90"},
      {"frame-rate", "cmo-v315b3-ln3", up + "1200 refresh_hz 55  1300 duty 90"},
      {"rail-order", "cmo-v216b1-ln1", "0 vdd 1  5 vaa 1"},
      {"xao", "cmo-v216b1-ln1", "0 vdd 1  1 xao 1  2 vdd 0"}};
  for (const auto& [rule, panel, script] : cases) {
    context(script);
    CHECK_HAS(verdict(panel, script), cat("[", rule, "]"));
  }
}

// Plays at 1 fps on the virtual panel, which checks the signals too.
Trace trace_of(const std::string& panel, const std::string& options, int seconds = 2,
               const std::function<void(GstElement*)>& prepare = {}) {
  const TempDir folder;
  Pipeline pipeline(cat("videotestsrc num-buffers=", seconds, " ! ", tiny_caps("1/1"),
                        " ! lvdssink name=sink sync=false device=virtual framing=",
                        panel == "cmo-v216b1-ln1" ? "raster" : "active",
                        " panel=", panel == "cmo-v216b1-ln1" ? panel : shrunk_panel(folder, panel),
                        " trace=", folder.path("trace"), " ", options));
  if (prepare) prepare(pipeline.element("sink"));
  context(cat(panel, " ", options));
  CHECK_EQ(pipeline.run(), "");
  return Trace(folder.path("trace"));
}

double playing(const Trace& trace, Signal signal, double ms = 1500) {
  return trace.value_at(signal, trace.time_of(Frame, 0) + ms);
}

LVDS_TEST(each_panel_comes_up_and_goes_down_as_its_datasheet_says) {
  for (const std::string& panel : all_panels()) {
    const Trace trace = trace_of(panel, "", 1);
    const auto gap = [&](Signal first, Signal second, int level) {
      return trace.time_of(second, level) - trace.time_of(first, level);
    };
    const bool lg = panel == kLg;
    CHECK_WITHIN(gap(Vdd, Data, 1), lg ? 0.5 : 10.001, 50);
    CHECK_WITHIN(gap(Data, Backlight, 1), lg ? 200 : 1000, 1100);
    CHECK_WITHIN(gap(Backlight, Data, 0), lg ? 200 : 100, 300);
    CHECK_WITHIN(gap(Data, Vdd, 0), 0.001, 50);
    CHECK(trace.time_of(Frame, 0) >= trace.time_of(Backlight, 1));
    if (lg) CHECK(gap(InverterPower, Backlight, 1) >= 500);
    if (panel != "cmo-v216b1-ln1") continue;
    for (const auto& [first, second] : {std::pair{Vdd, Vgl}, {Vgl, Vaa}, {Vaa, Vgh}}) {
      CHECK(gap(first, second, 1) > 0 && gap(second, first, 0) > 0);
    }
    CHECK(gap(Xao, Vgh, 0) > 0);
  }
}

LVDS_TEST(pins_and_duty_follow_the_properties) {
  struct Case {
    std::string panel;
    const char* options;
    Signal signal;
    double level;
  };
  const std::vector<Case> cases{{kLg, "mapping=jeida", LvdsSelect, 1},
                                {kLg, "mapping=vesa", LvdsSelect, 0},
                                {kSamsung, "mapping=jeida", LvdsSelect, 0},
                                {kSamsung, "mapping=vesa", LvdsSelect, 1},
                                {kLg, "", BitSelect, 1},
                                {kLg, "bit-depth=8", BitSelect, 0},
                                {kLg, "opc=auto", OpcEnable, 1},
                                {kLg, "opc=panel", OpcEnable, 1},
                                {kLg, "opc=software", OpcEnable, 0},
                                {kLg, "no-signal-pattern=true", NoSignalPattern, 1},
                                {kLg, "", NoSignalPattern, 0},
                                {"samsung-lsc460hj03", "aging=true", Aging, 0},
                                {"samsung-lsc460hj03", "", Aging, 1},
                                {kLg, "analog-dimming=80", AnalogDuty, 80},
                                {kLg, "refresh-rate=100/1", PwmHz, 100},
                                {kLg, "refresh-rate=120/1", PwmHz, 120},
                                {kLg, "dimming=55", Duty, 55},
                                {kLg, "dimming=5", Duty, 30},
                                {kLg, "dimming=5 deep-dimming=true", Duty, 20},
                                {kLg, "dimming=0", Backlight, 0}};
  for (const auto& [panel, options, signal, level] : cases) {
    CHECK_NEAR(playing(trace_of(panel, options), signal), level, 0.01);
  }
}

LVDS_TEST(a_controller_dims_smoothly) {
  const Trace trace = trace_of(kLg, "", 4, [](GstElement* sink) {
    const ObjectRef<GstControlSource> source(gst_interpolation_control_source_new());
    auto* points = GST_TIMED_VALUE_CONTROL_SOURCE(source.get());
    gst_timed_value_control_source_set(points, 0, 100);
    gst_timed_value_control_source_set(points, 2 * GST_SECOND, 40);
    gst_object_add_control_binding(
        GST_OBJECT(sink),
        gst_direct_control_binding_new_absolute(GST_OBJECT(sink), "dimming", source.get()));
  });
  CHECK_EQ(playing(trace, Duty, 1990), 100);
  CHECK_EQ(playing(trace, Duty, 2500), 40);
  for (int ms = 1990; ms < 2500; ms += 8) {
    CHECK_WITHIN(playing(trace, Duty, ms) - playing(trace, Duty, ms + 8), 0, 3);
  }
}

LVDS_TEST(deep_dimming_waits_three_minutes_and_lasts_ten) {
  const Trace trace = trace_of(kLg, "dimming=10 deep-dimming=true", 800);
  const double lit = trace.time_of(Backlight, 1);
  for (const auto& [second, duty] : {std::pair{179, 20}, {183, 10}, {778, 10}, {782, 20}}) {
    CHECK_EQ(trace.value_at(Duty, lit + 1000 * second), duty);
  }
}

}  // namespace
}  // namespace lvds::test
