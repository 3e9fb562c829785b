// SPDX-License-Identifier: LGPL-2.1-or-later
// A refresh that is ready to send, the time that a picture asks for, and the counts of both.
#pragma once

#include "compose/job.h"

namespace lvds {

// How early a picture comes by the clock, at the least. It is drawn in the time of one refresh,
// waits for the next to start, and is queued for one.
inline constexpr int kLeadRefreshes = 3;

// In nanoseconds: on the pipeline's clock with sync, else in running time.
struct PictureTime {
  std::optional<int64_t> start;
  std::optional<int64_t> duration;
  double interval = 0;   // nominal, between pictures; 0 for no fixed rate
  bool follows = false;  // a later field of the frame before
  bool late = false;     // it has been counted as dropped, and shows only if the stream stalls
};

struct Refresh {
  Picture picture;  // without its frame
  int64_t index = 0;
  Drawn drawn;
};

struct Stats {
  std::optional<Mode> mode;
  std::optional<double> measured_period_ns;  // of the last mode that the device was timed in
  int64_t refreshes = 0;
  int64_t shown = 0;
  int64_t repeated = 0;
  int64_t dropped = 0;
  int64_t underruns = 0;
  int64_t zero_copy = 0;
  int64_t draws = 0;
  uint64_t bytes_read = 0;
  bool on_plane = false;
  std::shared_ptr<const std::string> route_reason;
  std::chrono::nanoseconds draw_time{0};
  uint64_t pts = kNoTime;
  uint64_t shown_at = kNoTime;
};

}  // namespace lvds
