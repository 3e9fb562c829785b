// SPDX-License-Identifier: LGPL-2.1-or-later
// The whole sink, fed as fast as it takes frames, and writing to /dev/null.
#pragma once

#include <string>
#include <vector>

#include "bench/frames.h"

namespace lvds::bench {

// Each is NAME=VALUE.
using Properties = std::vector<std::string>;

enum class Clock { Wall, Cpu };

// From an arbitrary start. The CPU's is the whole process's.
double seconds_on(Clock clock);

class SinkRun {
 public:
  // The frames are stamped at 60 a second. Everything here throws the sink's errors.
  SinkRun(const Frames& frames, const Properties& properties);
  ~SinkRun();
  SinkRun(const SinkRun&) = delete;
  SinkRun& operator=(const SinkRun&) = delete;

  // Returns when they have been shown.
  void play(int count);

  // Warms up, and then times at least `count` frames and `seconds`. It ends the stream.
  double ms_a_frame(int count, double seconds = 0, Clock clock = Clock::Wall);

 private:
  void push();
  bool has_ended(GstClockTime timeout);
  [[nodiscard]] uint64_t shown() const;

  const Frames& frames_;
  ObjectRef<GstElement> pipeline_;
  GstElement* sink_ = nullptr;  // the pipeline's
  ObjectRef<GstPad> pad_;
  uint64_t pushed_ = 0;
};

}  // namespace lvds::bench
