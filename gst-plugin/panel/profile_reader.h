// SPDX-License-Identifier: LGPL-2.1-or-later
// The keys of a profile, and the readers of its groups. parse_profile() is in profile.h.
#pragma once

#include "panel/key_file.h"
#include "panel/profile.h"

namespace lvds {

inline constexpr Bounds kTotalBounds{1, 16384};
inline constexpr Bounds kPorchBounds{0, 8192};
inline constexpr Bounds kRateBounds{1, 500};

const KeyFile::Schema& profile_schema();

// The groups that are bands. A profile with none has "band default".
std::vector<std::string> band_groups(const KeyFile& file);
// [timing], and the rates and totals of the bands. The size and the ports have been read.
void read_timing(const KeyFile& file, Profile& profile);

RsdsTiming read_rsds(const KeyFile& file);
// The pulses must keep the drivers' limits on the shortest line at the fastest clock.
void check_rsds(const KeyFile& file, const Profile& profile, const RsdsTiming& r);

}  // namespace lvds
