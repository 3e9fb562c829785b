// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns the operands of `play` into the items of one round.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace lvds::tool {

// Paths and URIs. A folder gives its files by name, and an .m3u its lines. What cannot be read is
// told to `skip`, with the cause.
std::vector<std::string> items_of(
    const std::vector<std::string>& operands,
    const std::function<void(const std::string& item, const std::string& cause)>& skip);

}  // namespace lvds::tool
