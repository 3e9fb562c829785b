// SPDX-License-Identifier: LGPL-2.1-or-later
#include "cadence/timeline.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

// In refreshes. With rounding's half, a frame is never a whole refresh from its time.
constexpr double kPlay = 0.35;
// Covers 1000/1001, so that 23.976 fps on 60 Hz is a 3:2 cadence that drifts.
constexpr double kSnap = 0.002;
constexpr double kJump = 0.75;
constexpr double kSmoothing = 0.05;

// Halves go up, although timestamps are cut to whole nanoseconds.
int64_t round_position(double position) {
  return static_cast<int64_t>(std::floor(position + 0.501));
}

}  // namespace

const Timeline::Span& Timeline::span_of(int64_t refresh) const {
  const auto span = std::find_if(spans_.rbegin(), spans_.rend(),
                                 [&](const Span& s) { return s.refresh <= refresh; });
  return span == spans_.rend() ? spans_.front() : *span;
}

int64_t Timeline::time_of(int64_t refresh) const {
  const Span& span = span_of(refresh);
  return span.time + std::llround(static_cast<double>(refresh - span.refresh) * span.period);
}

double Timeline::position(int64_t time) const {
  const Span& span = spans_.back();
  return static_cast<double>(span.refresh) + static_cast<double>(time - span.time) / span.period;
}

int64_t Timeline::nearest(int64_t time) const { return round_position(position(time)); }

void Timeline::set_period(int64_t refresh, double period) {
  const Span span{refresh, time_of(refresh), period};
  std::erase_if(spans_, [&](const Span& later) { return later.refresh >= refresh; });
  spans_.push_back(span);
  even_.reset();
}

void Timeline::forget_before(int64_t refresh) {
  while (spans_.size() > 1 && spans_[1].refresh <= refresh) spans_.erase(spans_.begin());
}

void Timeline::shift(int64_t by) {
  for (Span& span : spans_) span.time += by;
}

void Timeline::anchor(int64_t refresh, int64_t time) {
  shift(time - time_of(refresh));
  even_.reset();
}

int64_t Timeline::observe(int64_t refresh, int64_t time) {
  const auto error = static_cast<double>(time - time_of(refresh));
  const double refreshes = error / span_of(refresh).period;
  // Small errors are wake-up jitter and the drift between the two clocks.
  const bool jumped = std::abs(refreshes) > kJump;
  shift(std::llround(jumped ? error : error * kSmoothing));
  return jumped ? std::max<int64_t>(0, std::llround(refreshes)) : 0;
}

// Frames advance along an even cadence, which is tied to their timestamps like a gear with play:
//
//          kPlay   kPlay
//        |<----- * ----->|     * the timestamp, with its jitter
//                     o        o the even cadence; it moves only when an edge pushes it
//
// Jitter stays inside the play and changes nothing. Drift pushes one way only, so each break that
// it forces happens once, and is not undone by the next frame.
int64_t Timeline::place(int64_t time, double interval) {
  const double stamped = position(time);
  double step = interval / period();
  if (const double halves = std::round(2 * step) / 2; std::abs(step - halves) < kSnap * step)
    step = halves;
  double even = stamped;
  if (even_ && step == 0) {
    // With no rate, a frame that is about whole refreshes after the last keeps its phase.
    const double expected = *even_ + std::round(stamped - *even_);
    if (std::abs(expected - stamped) < kPlay) even = expected;
  } else if (even_) {
    const double expected = *even_ + step * std::max(1.0, std::round((stamped - *even_) / step));
    if (std::abs(expected - stamped) < 2 * kPlay)
      even = std::clamp(expected, stamped - kPlay, stamped + kPlay);
  }
  return round_position(even_.emplace(even));
}

}  // namespace lvds
