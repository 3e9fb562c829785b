// SPDX-License-Identifier: LGPL-2.1-or-later
// The vector loops that compare and mix the rows of fields. A row is a plane's samples, whichever
// components they belong to.
#pragma once

#include "picture/rows.h"

namespace lvds {

// Each sample is `bits` bits, from bit `shift` of a byte or a short. Any bits under them are noise.
struct FieldFormat {
  int bytes = 1;
  int shift = 0;
  int bits = 8;  // at most 12
};

// Rows of fewer samples must be copied into longer ones first.
inline constexpr size_t kShortestFieldRow = 64;

// The rows around one that a field lacks:
//
//   row   this field   the other field next to it   two fields away
//   -3    above[1]
//   -2                 woven_above
//   -1    above[0]                                  old_above
//    0                 woven, other_woven
//    1    below[0]                                  old_below
//    2                 woven_below
//    3    below[1]
//
// `other_woven` is two fields from `woven`: on this field's other side if that is `between` them.
struct FieldRows {
  std::array<const uint8_t*, 2> above;
  std::array<const uint8_t*, 2> below;
  const uint8_t* woven_above;
  const uint8_t* woven;
  const uint8_t* woven_below;
  const uint8_t* other_woven;
  const uint8_t* old_above;
  const uint8_t* old_below;
  bool between;
};

// How much each sample moves. With no `history` it is guessed from how much it is combed.
void measure_motion(const FieldRows& rows, FieldFormat format, bool history, size_t count,
                    int16_t* motion);

// Adds to each the four on either side, `step` apart, which must be readable. It is at least
// `least`, unless that is null.
void spread_motion(const int16_t* motion, ptrdiff_t step, const int16_t* least, size_t count,
                   int16_t* spread);

// For each sample of a missing row, in 8-bit levels. Both are null where no edges were looked for.
struct Slant {
  const uint8_t* along = nullptr;  // the value on an edge that crosses it
  const uint8_t* trust = nullptr;  // how far it may go towards that
};

// The missing row: interpolated from its field, but no further from the woven one than the motion
// exceeds the detail that interpolation would lose.
void fill_row(const FieldRows& rows, FieldFormat format, const int16_t* motion, Slant slant,
              size_t count, uint8_t* out);

// Sums by column, in 8-bit levels, for finding film.
struct CombSums {
  int16_t* change;  // between `woven` and `other_woven`
  int16_t* comb;    // that comes of that change
  int16_t* teeth;   // the number of samples whose comb can be seen
};

// It reads only the five rows from -2 to 2 and `other_woven`, and only multiples of 32 samples.
void add_combs(const FieldRows& rows, FieldFormat format, size_t count, const CombSums& sums);

}  // namespace lvds
