// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads [rsds], the control pulses of a panel with no timing controller.
#include <algorithm>

#include "panel/profile_reader.h"

namespace lvds {
namespace {

Pulse pulse(const Entry& entry) {
  const std::vector<int> values = entry.integers({-kTotalBounds.max, kTotalBounds.max});
  if (values.size() != 2 || values[1] < 1)
    throw entry.error("give a start and a width, in clocks.");
  return {values[0], values[1]};
}

}  // namespace

RsdsTiming read_rsds(const KeyFile& file) {
  const auto key = [&](const char* name) -> const Entry& { return file.need("rsds", name); };
  const auto micros = [&](const char* name) { return key(name).number({0, 1000}); };
  RsdsTiming rsds;
  rsds.sth = pulse(key("sth"));
  rsds.tp1 = pulse(key("tp1"));
  rsds.ckv = pulse(key("ckv"));
  rsds.oe = pulse(key("oe"));
  rsds.stv = pulse(key("stv"));
  rsds.pol_toggle = key("pol-toggle").integer(kPorchBounds);
  rsds.oe_high = key("oe-active").level();
  rsds.min_tp1_clocks = key("min-tp1-clocks").integer(kPorchBounds);
  rsds.min_data_to_tp1_clocks = key("min-data-to-tp1-clocks").integer(kPorchBounds);
  rsds.min_tp1_to_sth_clocks = key("min-tp1-to-sth-clocks").integer(kPorchBounds);
  rsds.min_pol_setup_us = micros("min-pol-setup-us");
  rsds.min_pol_hold_us = micros("min-pol-hold-us");
  rsds.min_ckv_pulse_us = micros("min-ckv-pulse-us");
  rsds.min_oe_us = micros("min-oe-us");
  rsds.min_stv_setup_us = micros("min-stv-setup-us");
  rsds.min_stv_hold_us = micros("min-stv-hold-us");
  return rsds;
}

void check_rsds(const KeyFile& file, const Profile& profile, const RsdsTiming& r) {
  const auto require = [&](bool kept, const char* key, const char* rule) {
    if (!kept) throw file.need("rsds", key).error(cat(rule, ". Move or resize the pulse."));
  };
  const auto clocks = [&](double us) { return us * profile.timing.clock_hz.max / 1e6; };
  const int line = static_cast<int>(profile.timing.h_total.min);
  const int tp1_end = r.tp1.start + r.tp1.width;
  require(r.sth.start + r.sth.width <= 0 && -r.sth.start < line - profile.width, "sth",
          "STH must lie in the blanking before the first pixel");
  require(r.tp1.width >= r.min_tp1_clocks, "tp1", "TP1 is shorter than min-tp1-clocks");
  require(r.tp1.start - (profile.width - 1) >= std::max(1, r.min_data_to_tp1_clocks), "tp1",
          "TP1 starts less than min-data-to-tp1-clocks after the last pixel");
  require(line + r.sth.start - r.tp1.start >= r.min_tp1_to_sth_clocks && tp1_end <= line, "tp1",
          "TP1 is too near the next line's STH");
  require(r.tp1.start - r.pol_toggle >= clocks(r.min_pol_setup_us) &&
              line + r.pol_toggle - tp1_end >= clocks(r.min_pol_hold_us),
          "pol-toggle", "POL is not steady around TP1");
  require(std::min(r.ckv.width, line - r.ckv.width) >= std::max(1.0, clocks(r.min_ckv_pulse_us)),
          "ckv", "CKV is high or low for less than min-ckv-pulse-us");
  require(r.ckv.start >= profile.width && r.ckv.start < line, "ckv",
          "CKV must rise in the blanking after the line's data");
  require(r.oe.width >= clocks(r.min_oe_us) && r.oe.width < line && r.oe.start < r.ckv.start &&
              r.oe.start + r.oe.width > r.ckv.start,
          "oe", "OE must span CKV's rising edge, and last min-oe-us");
  require(r.tp1.start >= r.oe.start, "tp1", "TP1 must not come before OE has closed the row");
  const int setup = r.ckv.start - r.stv.start;
  const int hold = r.stv.width - setup;
  require(r.stv.start >= 0 && setup >= std::max(1.0, clocks(r.min_stv_setup_us)) &&
              hold >= std::max(1.0, clocks(r.min_stv_hold_us)) && hold < line,
          "stv", "STV must span one rising edge of CKV, with its setup and hold times");
}

}  // namespace lvds
