// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/play_clock.h"

#include <algorithm>

namespace lvds {

bool PlayClock::wait_until(int64_t time_ns) {
  const Owned<void, gst_clock_id_unref> id(
      gst_clock_new_single_shot_id(clock_.get(), std::max<int64_t>(time_ns, 0)));
  std::unique_lock lock(mutex_);
  if (cancelled_) return false;
  waiting_ = id.get();
  lock.unlock();
  gst_clock_id_wait(id.get(), nullptr);
  lock.lock();
  waiting_ = nullptr;
  return !cancelled_;
}

void PlayClock::cancel() {
  const std::lock_guard lock(mutex_);
  cancelled_ = true;
  if (waiting_ != nullptr) gst_clock_id_unschedule(waiting_);
}

}  // namespace lvds
