// SPDX-License-Identifier: LGPL-2.1-or-later
// What the times of a device's writes say: where its clock is, and whether it keeps up. Pure.
#pragma once

#include <chrono>
#include <deque>

namespace lvds::ext {

// Follows the clock of a device that holds each record back until it has room for it.
//
// A record that a picture has kept waiting ends late, but none ends before the device lets it in.
// So the shortest of the recent waits is how early the host is, and that is steered to kEarly:
//
//   due      |       |       |       |       |       |
//   write    [picture N=========][N+1][N+2===][N+3===]
//   let in               |       |       |       |       |
class WriteTimer {
 public:
  using Span = std::chrono::nanoseconds;
  using Time = std::chrono::steady_clock::time_point;

  // In refreshes. Over 1, so that the time of a picture in every refresh is not taken for a wait.
  static constexpr double kEarly = 1.5;

  // The device will let the next record in at `time`.
  void start(Time time, Span period);
  // When the next record is to be handed over.
  [[nodiscard]] Time due() const { return due_; }
  // Moves on by the whole refreshes that the host has missed, and returns how many.
  int catch_up(Time now, Span period);
  // A record was written this long after it was due.
  void taken(Span wait);
  void advance(Span period);

 private:
  Time due_;
  std::deque<Span> waits_;
};

// Tells a link that is too slow from one that stalls now and then.
class Shortfall {
 public:
  using Span = std::chrono::nanoseconds;

  // A refresh kept the link `busy`, where `allowed` would do.
  void add(Span busy, Span allowed);
  [[nodiscard]] bool lasts() const;
  // The part of the needed speed that the link has had since it fell behind.
  [[nodiscard]] double share() const;

 private:
  Span owed_{0};
  Span owed_before_{0};
  Span since_review_{0};
  Span busy_{0};
  Span allowed_{0};
};

}  // namespace lvds::ext
