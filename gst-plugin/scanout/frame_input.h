// SPDX-License-Identifier: LGPL-2.1-or-later
// The pipeline's side of the scheduler. Adding never waits; only the calls named so do.
#pragma once

#include "cadence/clock_offset.h"
#include "ext/work_queue.h"
#include "scanout/open_panel.h"
#include "scanout/shared_scheduler.h"

namespace lvds {

// Whether a wait should end early. It is asked under the lock, and again after FrameInput::wake().
using Interrupted = std::function<bool()>;

class FrameInput {
 public:
  // Frames are let go on `releases`, because that runs their owner's code.
  FrameInput(const OpenPanel& panel, SharedScheduler& shared, ext::WorkQueue& releases)
      : panel_(panel), shared_(shared), releases_(releases) {}

  // A picture with no time is a preroll. `clock` is null unless it plays by the clock.
  void add(Picture picture, const std::optional<PictureTime>& time, Scheduling scheduling,
           GstClock* clock);
  void pause();
  void flush();

  // Each returns false once the scan-out has stopped.
  bool wait_for_room(const Interrupted& interrupted);
  // Until the last picture added is on a lit panel.
  bool wait_until_lit(const Interrupted& interrupted);
  // Until the last picture has had all its refreshes.
  bool wait_until_drained(const Interrupted& interrupted);
  // Exchanges upstream's frames for copies, and waits until the originals are let go.
  void wait_for_release(const Interrupted& interrupted);
  void wake() {
    shared_.change([] {});
  }

 private:
  using Lock = SharedScheduler::Lock;

  template <typename Condition>
  bool wait(Lock& lock, const Interrupted& interrupted, Condition done);
  [[nodiscard]] bool is_running() const {
    return shared_.scheduler.link() == FrameScheduler::Link::Running;
  }
  void follow_clock(Lock& lock, GstClock* clock);

  const OpenPanel& panel_;
  SharedScheduler& shared_;
  ext::WorkQueue& releases_;
  // The streaming thread's.
  ClockOffset offset_;
  uint64_t added_id_ = 0;
  std::vector<std::weak_ptr<const VideoFrame>> borrowed_;
};

}  // namespace lvds
