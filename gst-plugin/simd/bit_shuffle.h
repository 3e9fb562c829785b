// SPDX-License-Identifier: LGPL-2.1-or-later
// Moves the bits of each word of a row to other places: between pixel formats, and to follow a
// board's wiring.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace lvds {

class BitShuffle {
 public:
  // Words of 4 bytes go to 2, 3, 4 or 8, and words of 8 bytes to 8. A new shuffle gives all zeros.
  BitShuffle(size_t in_bytes, size_t out_bytes) : in_bytes_(in_bytes), out_bytes_(out_bytes) {}

  void copy_bit(int from, int to);
  // Keeps the top bits of a wider field, and repeats those of a narrower one.
  void copy_field(int from, int from_bits, int to, int to_bits);
  void invert(uint64_t bits) { inverted_ ^= bits; }

  // `out` is only written. Both rows may have any alignment.
  void apply(const void* in, size_t count, void* out) const;

  // The bits that move by the same distance; left is positive.
  struct Term {
    int shift;
    uint64_t mask;  // in the output
  };

 private:
  size_t in_bytes_;
  size_t out_bytes_;
  std::vector<Term> terms_;
  uint64_t inverted_ = 0;
};

}  // namespace lvds
