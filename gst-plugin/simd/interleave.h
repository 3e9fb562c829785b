// SPDX-License-Identifier: LGPL-2.1-or-later
// Makes a row of words from a row for each of their bytes, and the reverse.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace lvds {

// PastCache is for a buffer that is not in the cache, and that this CPU will not read soon.
enum class Store { InCache, PastCache };

// Two to four rows, from the lowest byte up, to `count` words of as many bytes. `out` is only
// written, and may have any alignment.
void interleave(std::span<const uint8_t* const> rows, size_t count, void* out,
                Store store = Store::InCache);

// To words of 64 bits. Bits 4 to 7 of `pairs` go to the top of the fourth byte, and bits 0 and 1
// are the fifth. The rows have room for a multiple of 32 bytes.
void interleave_deep(const std::array<uint8_t*, 4>& rows, const uint8_t* pairs, size_t count,
                     void* out);

struct WordRow {
  const uint8_t* words;
  bool upper = false;   // bytes 1 to 3 of each word are wanted, not 0 to 2
  ptrdiff_t ahead = 0;  // the distance to what will be read next, for prefetching
};

// It reads no byte beyond `count` words. The rows have room for a multiple of 32 bytes.
void deinterleave(const WordRow& row, size_t count, const std::array<uint8_t*, 3>& rows);

// On x86, pixels that need no work go to the device a few hundred at a time, so that reading them
// overlaps with writing. Whole rows take a fifth longer there; ARM would pay for the extra calls.
#if defined(__x86_64__) || defined(__i386__)
inline constexpr bool kWritesInPieces = true;
#else
inline constexpr bool kWritesInPieces = false;
#endif

// Until this, what the thread has stored past the cache may not be seen by others.
void finish_stores();

}  // namespace lvds
