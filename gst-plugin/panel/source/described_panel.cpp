// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/source/described_panel.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

constexpr double kTwoPortsHz = 224e6;
// KMS has its clocks in whole kHz.
constexpr double kClockStepHz = 1000;

bool is_within(const DescribedAxis& mode, const DescribedAxis& limits) {
  return mode.active == limits.active && limits.front.contains(mode.front.typical) &&
         limits.sync.contains(mode.sync.typical) && limits.back.contains(mode.back.typical) &&
         limits.total_limits.contains(mode.total());
}

void set_typical(DescribedAxis& axis, const DescribedAxis& mode) {
  axis.front.typical = mode.front.typical;
  axis.sync.typical = mode.sync.typical;
  axis.back.typical = mode.back.typical;
  if (mode.sync_high) axis.sync_high = mode.sync_high;
}

DescribedAxis whole_axis(int active, const PorchLimits& porches, const Range& total, int ports) {
  DescribedAxis axis{1.0 * active,
                     porches.front.times(ports),
                     porches.sync.times(ports),
                     porches.back.times(ports),
                     std::nullopt,
                     total.times(ports)};
  if (axis.back.max == kUnlimited) {
    const double fixed = active + axis.front.typical + axis.sync.typical;
    const Range& whole = axis.total_limits;
    axis.back = {whole.min - fixed, whole.typical - fixed, whole.max - fixed};
  }
  return axis;
}

}  // namespace

Error DescribedPanel::error(const std::string& cause) const {
  return {Error::Kind::Format, cat(source, ": ", cause)};
}

DescribedAxis DescribedPanel::axis_of(double active, double front, double sync, double total) {
  const double blanking = total - active;
  if (front < 0 || sync < 0 || blanking < 1) {
    throw error(cat("a size of ", active, ", a front porch of ", front, " and a sync of ", sync,
                    " do not go with a total of ", total, ". Check the figures and their order."));
  }
  if (front + sync > blanking) {
    notes.push_back(cat("The front porch of ", front, " and the sync of ", sync,
                        " run past the blanking of ", blanking, ", and were shortened to fit it."));
  }
  front = std::min(front, blanking - 1);
  sync = std::min(sync, blanking - front);
  return {.active = active,
          .front = Range::exactly(front),
          .sync = Range::exactly(sync),
          .back = Range::exactly(blanking - front - sync)};
}

void DescribedPanel::guess_ports() {
  if (ports.stated) return;
  // Allwinner's boards, which have one port, run 1024x768 at up to 100 MHz.
  if (h.active <= 1024) return;
  ports.value = clock_hz.typical <= kOnePortHz ? 1 : clock_hz.typical <= kTwoPortsHz ? 2 : 4;
}

void DescribedPanel::has_interface(const std::string& name) {
  const std::string note =
      cat("Warning: the interface is ", name,
          ", not LVDS. The timing holds, but the ports and the mapping mean nothing, "
          "and the panel cannot be wired to an LVDS output.");
  if (!holds(notes, note)) notes.push_back(note);
}

bool DescribedPanel::has_ranges() const {
  const auto all = {clock_hz, h.front, h.sync, h.back, v.front, v.sync, v.back};
  return !std::ranges::all_of(all, &Range::is_exact);
}

bool DescribedPanel::take_typical(const DescribedPanel& mode) {
  const double hz = mode.clock_hz.typical;
  if (hz <= clock_hz.min - kClockStepHz || hz >= clock_hz.max + kClockStepHz ||
      !is_within(mode.h, h) || !is_within(mode.v, v))
    return false;
  clock_hz = {std::min(clock_hz.min, hz), hz, std::max(clock_hz.max, hz)};
  set_typical(h, mode.h);
  set_typical(v, mode.v);
  return true;
}

DescribedPanel described(const Profile& profile) {
  const auto stated = [&](const char* key) {
    return std::ranges::any_of(profile.stated, [&](const StatedValue& value) {
      return value.key == key && value.mark.empty();
    });
  };
  const TimingLimits& timing = profile.timing;
  DescribedPanel panel{
      .description = profile.description,
      .clock_hz = timing.clock_hz.times(profile.ports),
      .h = whole_axis(profile.width, timing.h_porches, timing.h_total, profile.ports),
      .v = whole_axis(profile.height, timing.v_porches, profile.bands.front().v_total, 1),
      .width_mm = profile.width_mm,
      .height_mm = profile.height_mm,
      .ports = {profile.ports, stated("ports")},
      .bits = {profile.depths.front(), stated("bits")}};
  if (stated("mappings")) panel.mapping.state(profile.mappings.front());
  if (stated("hsync-active")) panel.h.sync_high = profile.hsync_high;
  if (stated("vsync-active")) panel.v.sync_high = profile.vsync_high;
  for (const StatedValue& value : profile.stated) {
    if (value.group == "power" && value.mark.empty()) panel.power[value.key] = value.value;
  }
  return panel;
}

}  // namespace lvds
