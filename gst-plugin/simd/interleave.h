// Makes a row of words from a row for each of their bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace lvds {

// PastCache is for a buffer that is not in the cache, and that this CPU will not read soon.
enum class Store { InCache, PastCache };

// Three or four rows, from the lowest byte up, to `count` words of as many bytes. `out` is only
// written, and may have any alignment.
void interleave(std::span<const uint8_t* const> rows, size_t count, void* out,
                Store store = Store::InCache);

// Until this, what the thread has stored past the cache may not be seen by others.
void finish_stores();

}  // namespace lvds
