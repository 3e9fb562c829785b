// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a video mode from text: a modeline, modetest, xrandr --verbose, fbset, U-Boot or
// config.txt.
#pragma once

#include <optional>
#include <span>

#include "tool/import/candidates.h"

namespace lvds::tool {

// The mode that starts on the first line, with a rank of 1 if it is the preferred one.
std::optional<Candidate> mode_in(std::span<const std::string> lines, const std::string& source);

}  // namespace lvds::tool
