// Corrects the QoS events that the base class sends upstream, and thins out those with no news.
#pragma once

#include <gst/gst.h>

#include <atomic>

namespace lvds {

class QosFilter {
 public:
  // Where the sink does little else, an event for each frame is a good part of its cost.
  void thin_out(bool wanted) { thins_ = wanted; }

  // The event with `lead` taken off its lateness: frames are asked for that much before their time,
  // and are not late until it is used up. It takes the caller's reference, unless it gives null,
  // for an event to drop.
  GstEvent* pass(GstEvent* event, GstClockTime lead);

 private:
  std::atomic<bool> thins_ = false;
  // Of the last event that was passed, if its frame was on time.
  std::atomic<GstClockTime> on_time_at_ = GST_CLOCK_TIME_NONE;
};

}  // namespace lvds
