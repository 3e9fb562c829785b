// SPDX-License-Identifier: LGPL-2.1-or-later
// Plays on a GstTestClock, and judges how evenly the frames were held.
#pragma once

#include <string>
#include <vector>

namespace lvds::test {

// `first` is the first refresh of each frame, and `step` the refreshes that a frame lasts on
// average. The pattern (2:2, 3:2, 5:5) may break only as often as it takes to keep up with that.
void check_cadence(const std::vector<int64_t>& first, double step);

// Checks the cadence, and that no frame is a refresh from its time. Returns a line of figures.
std::string check_playback(const std::string& panel, int fps_n, int fps_d, int seconds,
                           double jitter_ms = 0);

}  // namespace lvds::test
