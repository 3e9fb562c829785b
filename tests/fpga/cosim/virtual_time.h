// SPDX-License-Identifier: LGPL-2.1-or-later
// Puts the whole process on the simulation's time, so that the sink runs unchanged beside a design
// that is far slower than a real one, and the machine's load changes nothing.
//
// The program replaces the C library's monotonic clock, sleeps and timed waits. Time moves only
// while every other thread is asleep, so to the design the host is infinitely fast.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <vector>

#include "picture/input/gst_refs.h"

namespace lvds::test {

// Times are nanoseconds since its start. All but clock() belongs to the thread that moves it.
class VirtualTime {
 public:
  VirtualTime();
  ~VirtualTime();
  VirtualTime(const VirtualTime&) = delete;
  VirtualTime& operator=(const VirtualTime&) = delete;

  // For the pipeline.
  [[nodiscard]] GstClock* clock() const { return clock_.get(); }

  // It wakes nothing yet.
  void set(int64_t now);
  // Wakes all that is due, and returns when every thread is asleep again.
  void settle();
  // When something is next due; INT64_MAX for never.
  [[nodiscard]] int64_t next_due() const;

 private:
  bool wake_due();

  ObjectRef<GstClock> clock_;
  int64_t origin_;
};

// Of this process.
std::vector<int> thread_ids();

}  // namespace lvds::test
