// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds EDIDs in text: the output of xrandr, edid-decode, modetest, hexdump, xxd, od and i2cdump,
// a log of Xorg or the kernel, or a C array.
#pragma once

#include <optional>
#include <span>
#include <string>

namespace lvds::tool {

// The base block, or as much of it as there is, if an EDID's header is on the first line.
std::optional<std::string> edid_in(std::span<const std::string> lines);

}  // namespace lvds::tool
