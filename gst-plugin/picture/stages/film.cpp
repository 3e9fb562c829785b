// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/film.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "picture/stages/field_plane.h"

namespace lvds {
namespace {

constexpr int kSampledRows = 144;
constexpr int kBlockRows = 4;
constexpr size_t kBlockColumns = 32;

// A field Starts a film frame, Joins the one before it, or Repeats the one before that.
constexpr char kStarts = 'S';
constexpr char kJoins = 'J';
constexpr char kRepeats = 'R';
constexpr std::array kThreeTwo{kStarts, kJoins, kRepeats, kStarts, kJoins};
constexpr size_t kTwoTwoGuesses = 2;

constexpr int64_t kNothing = 32;  // a sum of levels that says nothing
constexpr double kCombed = 0.12;  // of a block: such as a ticker that was laid over the film
// Each field that fits a guess adds one to the trust in it, and a repeat adds more.
constexpr int kRepeatTrust = 4;
constexpr int kFullTrust = 12;

int trust_needed(size_t guess) { return guess < kTwoTwoGuesses ? 6 : 9; }

bool far_above(int64_t high, int64_t low) { return high > 2 * low + kNothing; }

}  // namespace

FieldLikeness likeness_of(const Source& frame, int field, const Source& last, const Source& older) {
  const FieldPlane own(frame, frame.components[0]);
  const FieldPlane before(last, last.components[0]);
  const FieldPlane old(older, older.components[0]);
  const size_t count = own.samples() / kBlockColumns * kBlockColumns;
  const int step = 2 * std::max(1, own.rows / 2 / kSampledRows);
  FieldLikeness likeness;
  Aligned<int16_t> columns(3 * count);
  const CombSums sums{columns.data(), columns.data() + count, columns.data() + 2 * count};
  int worst = 0;
  for (int y = own.top / 2 * 2 + 2 + field; y + 2 < own.end;) {
    std::fill(columns.begin(), columns.end(), 0);
    for (int i = 0; i < kBlockRows && y + 2 < own.end; ++i, y += step) {
      add_combs({.above = {before.row(y - 1)},
                 .below = {before.row(y + 1)},
                 .woven_above = own.row(y - 2),
                 .woven = own.row(y),
                 .woven_below = own.row(y + 2),
                 .other_woven = old.row(y)},
                own.format, count, sums);
    }
    likeness.change += std::accumulate(sums.change, sums.change + count, 0);
    likeness.comb += std::accumulate(sums.comb, sums.comb + count, 0);
    for (size_t x = 0; x < count; x += kBlockColumns) {
      worst = std::max(worst, std::accumulate(sums.teeth + x, sums.teeth + x + kBlockColumns, 0));
    }
  }
  likeness.worst = static_cast<double>(worst) / (kBlockRows * kBlockColumns);
  return likeness;
}

char FilmFinder::role_in(size_t index) const {
  if (index < kTwoTwoGuesses) return (phase_ + index) % 2 == 0 ? kStarts : kJoins;
  return kThreeTwo[(phase_ + index) % kThreeTwo.size()];
}

// A still picture fits every guess and speaks for none, so a cadence outlasts it.
void FilmFinder::weigh(size_t index, const FieldLikeness& field) {
  Guess& guess = guesses_[index];
  const char role = role_in(index);
  bool breaks = false;
  if (role == kRepeats) {
    breaks = field.change > last_.change / 2 + kNothing;
    if (far_above(last_.change, 2 * field.change)) guess.trust += kRepeatTrust;
    // Nothing has moved since the frame's first field, so all that looked combed is the film's own.
    if (field.change <= kNothing) guess.own_teeth = last_.worst;
  } else if (role == kStarts) {
    guess.apart = field.comb;
    breaks = far_above(guess.together, guess.apart) && field.change > guess.together;
    guess.trust += far_above(guess.apart, guess.together) ? 1 : 0;
  } else {
    const bool sudden = far_above(field.comb, 2 * std::exchange(guess.together, field.comb));
    // Only what has changed counts as combed, so a field that goes back to an older frame has none.
    breaks = far_above(guess.together, guess.apart) ||
             field.worst > kCombed + 1.5 * guess.own_teeth ||
             far_above(last_.change, 2 * field.change);
    if (far_above(guess.apart, guess.together)) {
      ++guess.trust;
    } else if (index < kTwoTwoGuesses && guess.together > kNothing) {
      // Video of little contrast or in a small window. 3:2 finds that out at its next repeat.
      guess.trust -= sudden ? kFullTrust : 2;
    }
  }
  guess.trust = breaks ? 0 : std::clamp(guess.trust, 0, kFullTrust);
  if (breaks && role == kRepeats) guess.own_teeth = 0;
}

std::optional<FilmFinder::Place> FilmFinder::next(const FieldLikeness& field) {
  phase_ = (phase_ + 1) % 10;
  for (size_t index = 0; index < guesses_.size(); ++index) weigh(index, field);
  last_ = field;
  const auto lead = [&](size_t index) { return guesses_[index].trust - trust_needed(index); };
  if (followed_ && lead(*followed_) < 0) followed_.reset();
  for (size_t index = 0; index < guesses_.size() && !followed_; ++index) {
    if (lead(index) >= 0) followed_ = index;
  }
  if (!followed_) return {};
  return Place{role_in(*followed_) == kStarts, *followed_ >= kTwoTwoGuesses};
}

}  // namespace lvds
