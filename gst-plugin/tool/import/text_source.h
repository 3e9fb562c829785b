// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds every EDID, mode and Allwinner section in a text, and the output that each belongs to.
#pragma once

#include "tool/import/candidates.h"

namespace lvds::tool {

// A built-in output ranks over the others, then an EDID over a mode, then the preferred one.
Candidates text_candidates(const std::vector<std::string>& lines, const std::string& file);

}  // namespace lvds::tool
