// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a panel from the base block of an EDID.
#pragma once

#include <string_view>

#include "tool/import/candidates.h"

namespace lvds::tool {

inline constexpr std::string_view kEdidHeader{"\x00\xFF\xFF\xFF\xFF\xFF\xFF\x00", 8};
inline constexpr size_t kEdidBytes = 128;

// One for each progressive detailed timing, the first with a rank of 1 and the others of 0. A
// damaged EDID is one candidate, which throws when it is read.
Candidates edid_candidates(std::string_view bytes, const std::string& source);

}  // namespace lvds::tool
