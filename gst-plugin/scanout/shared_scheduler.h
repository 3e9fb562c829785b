// SPDX-License-Identifier: LGPL-2.1-or-later
// The scheduler and its lock, where three threads meet: the streaming thread through FrameInput,
// the presenting thread through RefreshTimer, and the drawing thread in Scanout::draw().
#pragma once

#include <condition_variable>
#include <deque>

#include "cadence/frame_scheduler.h"
#include "ext/thread.h"
#include "scanout/play_clock.h"

namespace lvds {

using SteadyTime = std::chrono::steady_clock::time_point;

struct SharedScheduler {
  using Lock = std::unique_lock<std::mutex>;

  explicit SharedScheduler(Presentation device) : scheduler(device) {}

  // Runs `edit` under the lock, and has every thread look again.
  template <typename Edit>
  void change(Edit edit) {
    const Lock lock(mutex);
    edit();
    for (std::condition_variable* each : {&to_input, &to_drawer, &to_presenter}) each->notify_all();
  }

  // Under the lock: the refreshes no longer follow the pipeline's clock.
  void leave_clock() {
    if (clock) std::exchange(clock, nullptr)->cancel();
    vblanks.clear();
  }

  // Guards all below. No code of the application's runs under it, neither a buffer's release nor
  // the clock of a device that is fed.
  ext::UrgentMutex mutex;
  std::condition_variable to_input;
  std::condition_variable to_drawer;
  std::condition_variable to_presenter;
  FrameScheduler scheduler;
  std::shared_ptr<PlayClock> clock;  // while playing by it
  bool standby = false;              // asked for; the scheduler's link follows
  bool halted = false;               // nothing more is drawn
  bool stopped = false;              // and the pipeline has been told

  // The presenting thread's news for the streaming thread.
  std::deque<std::pair<int64_t, SteadyTime>> vblanks;  // when each refresh reached the panel
  SteadyTime next_visible;                             // when the next one will
  int64_t sent = 0;     // the refreshes before this one have gone out
  uint64_t lit_id = 0;  // the newest picture on a lit panel
};

}  // namespace lvds
