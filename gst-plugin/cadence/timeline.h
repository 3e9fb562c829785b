// SPDX-License-Identifier: LGPL-2.1-or-later
// When each refresh happens, and so in which one a frame belongs. Times are in nanoseconds.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace lvds {

class Timeline {
 public:
  // Refreshes from `refresh` on last `period`.
  void set_period(int64_t refresh, double period);

  // Refresh `refresh` is at `time`, and the cadence starts afresh.
  void anchor(int64_t refresh, int64_t time);
  // Refresh `refresh` was seen at about `time`. Returns how many refreshes the device has missed.
  int64_t observe(int64_t refresh, int64_t time);
  // Drops what is known of the modes before this refresh.
  void forget_before(int64_t refresh);

  [[nodiscard]] int64_t time_of(int64_t refresh) const;
  [[nodiscard]] double position(int64_t time) const;
  [[nodiscard]] int64_t nearest(int64_t time) const;
  [[nodiscard]] double period() const { return spans_.back().period; }

  // The first refresh of the next frame. `interval` is the nominal time between frames, or 0.
  int64_t place(int64_t time, double interval);

 private:
  struct Span {
    int64_t refresh;
    int64_t time;
    double period;
  };
  [[nodiscard]] const Span& span_of(int64_t refresh) const;

  void shift(int64_t by);

  std::vector<Span> spans_{{0, 0, 1e9 / 60}};
  std::optional<double> even_;  // the last frame's place in an even cadence, in refreshes
};

}  // namespace lvds
