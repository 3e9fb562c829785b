// Makes a row of words from a row for each of their bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace lvds {

// Three or four rows, from the lowest byte up, to `count` words of as many bytes. `out` is only
// written, and may have any alignment.
void interleave(std::span<const uint8_t* const> rows, size_t count, void* out);

}  // namespace lvds
