// SPDX-License-Identifier: LGPL-2.1-or-later
// A PNG of what a receiver last got, as the panel would show it.
#pragma once

#include "simulator/receiver.h"

namespace lvds {

// Each pixel is the level that would give the same light at a `duty_percent` of 100.
std::string snapshot_png(const Receiver& receiver, const Profile& profile, int depth,
                         double duty_percent);

// Rows of 8-bit R, G, B.
std::string encode_png(const std::vector<uint8_t>& rgb, int width, int height);

}  // namespace lvds
