// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds film in interlaced video: frames that were cut into two fields each (2:2), or into two and
// three in turn (3:2).
#pragma once

#include "picture/source.h"

namespace lvds {

// How a field compares with the two before it, on a sample of its rows.
struct FieldLikeness {
  int64_t change = 0;  // from the field before the last, summed in 8-bit levels
  int64_t comb = 0;    // if it is woven with the last, likewise
  double worst = 0;    // the share of samples that are seen to comb, in the block with the most
};

// Of the even (0) or odd (1) rows of `frame`. The two fields before are in `last` and `older`. All
// three have one format, whose samples fill bytes or shorts.
FieldLikeness likeness_of(const Source& frame, int field, const Source& last, const Source& older);

class FilmFinder {
 public:
  struct Place {
    bool starts = false;  // the field is the first of its film frame
    bool three_two = false;
  };

  // For each field in turn. Nothing for video, and for a field that breaks the cadence.
  std::optional<Place> next(const FieldLikeness& field);

 private:
  // That the fields follow a pattern from a certain phase.
  struct Guess {
    int trust = 0;
    int64_t apart = 0;     // the last comb between two film frames
    int64_t together = 0;  // and within one
    double own_teeth = 0;  // how combed the film looks by itself
  };

  void weigh(size_t index, const FieldLikeness& field);
  [[nodiscard]] char role_in(size_t index) const;

  std::array<Guess, 7> guesses_;  // two for 2:2, and five for 3:2
  std::optional<size_t> followed_;
  FieldLikeness last_;
  size_t phase_ = 0;
};

}  // namespace lvds
