// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/selftest/power_steps.h"

#include <algorithm>
#include <cmath>
#include <fstream>

#include "power/trace.h"
#include "tool/commands/verdict.h"

namespace lvds::tool {
namespace {

// From an edge of one signal to the same edge of the next.
struct Step {
  const char* name;
  Signal from;
  Signal to;
  bool rises;
  const char* field;  // of panel-stats, where the kernel switches the panel
};

constexpr std::array kSteps{
    Step{"VDD on to data", Signal::Vdd, Signal::Data, true, ""},
    Step{"data to backlight on", Signal::Data, Signal::Backlight, true,
         "kernel-data-to-backlight-ms"},
    Step{"backlight off to data off", Signal::Backlight, Signal::Data, false,
         "kernel-backlight-to-data-off-ms"},
    Step{"data off to VDD off", Signal::Data, Signal::Vdd, false, ""},
    // A trace ends with its run, so it has no such step.
    Step{"VDD off to on", Signal::Frame, Signal::Frame, false, "kernel-off-time-ms"}};

double tenths(double ms) { return std::round(10 * ms) / 10; }
double ms_of(Micros time) { return static_cast<double>(time.count()) / 1000; }

}  // namespace

std::vector<Violation> PowerSteps::add(const std::string& trace, const GstStructure* stats,
                                       const Profile& profile) {
  rules_ = profile.power;
  for (size_t i = 0; i < kSteps.size(); ++i) {
    if (gst_structure_has_field(stats, kSteps[i].field) != FALSE)
      times_ms_[i].push_back(number_in(stats, kSteps[i].field));
  }
  PerSignal<bool> levels;
  std::array<std::optional<Micros>, kSteps.size()> begun;
  const auto changed = [&](Micros now, Signal signal, double value) {
    if (!is_wire(signal) || std::exchange(levels[signal], value != 0) == (value != 0)) return;
    for (size_t i = 0; i < kSteps.size(); ++i) {
      const bool counts = kSteps[i].rises == (value != 0);
      std::optional<Micros>& start = begun[i];
      if (signal == kSteps[i].from) start = counts ? std::optional(now) : std::nullopt;
      if (signal != kSteps[i].to || !counts || !start) continue;
      times_ms_[i].push_back(ms_of(now - *start));
      start.reset();
    }
  };
  std::ifstream in(trace, std::ios::binary);
  read_trace(in, "the trace", {[](const SignalSet&) {}, changed});
  in = std::ifstream(trace, std::ios::binary);
  std::vector<Violation> broken =
      judge_trace(in, "the trace", profile, rules_.vdd_rise, true).violations;
  // A console that takes the link keeps the supply on, which the sink warns of.
  if (levels[Signal::Data] && levels[Signal::Vdd] && !levels[Signal::Backlight])
    std::erase_if(broken, [](const Violation& one) { return one.rule == "left-on"; });
  return broken;
}

Json PowerSteps::json() const {
  Json steps = Json::array();
  for (size_t i = 0; i < kSteps.size(); ++i)
    steps.add(Json::object({{"step", kSteps[i].name}, {"ms", Json::array(times_ms_[i])}}));
  return steps;
}

Table PowerSteps::rows() const {
  const std::array<DelayLimits, kSteps.size()> limits{rules_.vdd_to_data,
                                                      {rules_.data_to_backlight, {}},
                                                      {rules_.backlight_to_data_off, {}},
                                                      rules_.data_off_to_vdd_off,
                                                      {rules_.off_time, {}}};
  Table rows{{"Power step", "Measured, ms", "Profile, ms"}};
  for (size_t i = 0; i < kSteps.size(); ++i) {
    const std::vector<double>& times = times_ms_[i];
    const std::optional<Micros>& most = limits[i].max;
    const Range allowed{ms_of(limits[i].min), 0, most ? ms_of(*most) : kUnlimited};
    rows.push_back(
        {kSteps[i].name,
         times.empty()
             ? "not timed"
             : Range{tenths(std::ranges::min(times)), 0, tenths(std::ranges::max(times))}.text(),
         cat(allowed.text(),
             i == 0 ? cat(", after a rise of up to ", ms_of(rules_.vdd_rise)) : "")});
  }
  return rows;
}

}  // namespace lvds::tool
