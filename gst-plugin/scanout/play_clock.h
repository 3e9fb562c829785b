// SPDX-License-Identifier: LGPL-2.1-or-later
// The pipeline's clock during one stretch of playing, with a wait that another thread can end.
#pragma once

#include <gst/gst.h>

#include <mutex>

#include "picture/input/gst_refs.h"

namespace lvds {

class PlayClock {
 public:
  explicit PlayClock(GstClock* clock) : clock_(GST_CLOCK(gst_object_ref(clock))) {}

  [[nodiscard]] bool is(const GstClock* clock) const { return clock == clock_.get(); }
  [[nodiscard]] int64_t now() const {
    return static_cast<int64_t>(gst_clock_get_time(clock_.get()));
  }

  // False once cancel() has been called.
  bool wait_until(int64_t time_ns);
  void cancel();

 private:
  ObjectRef<GstClock> clock_;
  std::mutex mutex_;  // guards the members below; a leaf lock
  GstClockID waiting_ = nullptr;
  bool cancelled_ = false;
};

}  // namespace lvds
