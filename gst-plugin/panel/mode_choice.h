// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses the refresh rate for a video, inside every limit of the profile.
#pragma once

#include <optional>

#include "panel/mode.h"

namespace lvds {

struct ClockChoice {
  std::optional<int64_t> fixed_hz;  // the board's clock; else the profile's typical one
  bool may_move = false;            // in whole kHz, and only where the totals alone do worse
};

// How often a second a frame is held longer or shorter than the others.
double cadence_breaks(double refresh_hz, double fps);

// What a cadence costs, in breaks a second. A regular 3:2 counts as one break in ten seconds.
inline constexpr double kPulldownCost = 0.1;
double cadence_cost(double refresh_hz, double fps);

// The mode whose cadence costs least. An `fps` of 0 gives the panel's default.
Mode choose_mode(const Profile& profile, double fps, const ClockChoice& clock = {});

// The mode at this refresh rate, or an Error that lists the rates that the panel takes.
Mode mode_at_rate(const Profile& profile, double refresh_hz, const ClockChoice& clock = {});

// The best of a device's own modes, of which there is at least one. Those inside the limits win.
Mode best_of(const Profile& profile, const std::vector<Mode>& modes, double fps);

bool band_is_reachable(const Profile& profile, const Band& band);

}  // namespace lvds
