// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/render_delay.h"

#include <algorithm>
#include <utility>

namespace lvds {

// gst_base_sink_set_render_delay() goes past the property, and gives the user's part too.
void RenderDelay::notice_direct_call() {
  const GstClockTime found = gst_base_sink_get_render_delay(base_);
  if (!writing_ && found != written_) users_ = written_ = found;
}

GstClockTime RenderDelay::users() {
  const std::lock_guard lock(mutex_);
  notice_direct_call();
  return users_;
}

GstClockTime RenderDelay::lead() {
  const std::lock_guard lock(mutex_);
  return lead_;
}

void RenderDelay::set(GstClockTime& part, GstClockTime value) {
  std::unique_lock lock(mutex_);
  notice_direct_call();
  part = value;
  if (std::exchange(writing_, true)) return;
  const auto sum = [&] { return std::min<GstClockTime>(users_, G_MAXINT64) + lead_; };
  while (written_ != sum()) {
    const GstClockTime total = written_ = sum();
    lock.unlock();
    gst_base_sink_set_render_delay(base_, total);  // which posts a latency message
    lock.lock();
  }
  writing_ = false;
}

}  // namespace lvds
