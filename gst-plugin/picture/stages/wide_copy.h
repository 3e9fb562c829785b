// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads memory that may be uncached, where each load costs a trip to the RAM whatever its width.
#pragma once

#include <cstddef>
#include <cstdint>

namespace lvds {

// Loads each byte once, in order, in the widest vectors. memcpy promises none of the three.
void wide_copy(const uint8_t* from, size_t bytes, uint8_t* to);

}  // namespace lvds
