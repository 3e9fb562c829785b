// SPDX-License-Identifier: LGPL-2.1-or-later
// The rate of a video: the one that it declares, until its timestamps are found on another grid.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>

namespace lvds {

// Containers declare such rates as 1000/1, which is their clock, for video with no fixed one.
inline constexpr double kFastestVideo = 300;

class RateEstimator {
 public:
  // New caps. With the rate of the caps before, all that is known stays.
  void declare(double fps);
  // A new stream. A decoder may go on with the caps of the one before.
  void doubt();
  // A rate that no standard has is most often an average. Until the first frame has told its
  // duration, there is nothing better.
  [[nodiscard]] bool awaits_first_frame() const;
  void first_frame(std::optional<int64_t> duration_ns);
  void add(int64_t stamp_ns);

  // Frames a second, or 0 where there is no fixed rate.
  [[nodiscard]] double rate() const { return rate_; }
  // Whether the timestamps have overruled what the stream began with.
  [[nodiscard]] bool is_overruled() const { return overruled_; }

 private:
  enum class Trust { Suspect, Declared, Settled };

  void begin(Trust trust);
  [[nodiscard]] std::optional<double> verdict() const;

  std::optional<double> declared_;
  double rate_ = 0;
  Trust trust_ = Trust::Declared;
  bool before_first_frame_ = false;
  bool overruled_ = false;

  std::optional<int64_t> last_stamp_;
  std::deque<double> steps_;  // between the frames of the window, in seconds
  double window_s_ = 0;
  double unjudged_s_ = 0;
  double found_ = 0;  // the rate that the windows have shown without a break, for found_for_s_
  double found_for_s_ = 0;
};

}  // namespace lvds
