// How much earlier than their time frames are asked for. It is a part of the base class's
// render-delay, on top of what the user has set there for the hardware beyond the device.
#pragma once

#include <gst/base/gstbasesink.h>

#include <atomic>
#include <mutex>

namespace lvds {

class Lead {
 public:
  explicit Lead(GstBaseSink* base) : base_(base) {}

  [[nodiscard]] GstClockTime get() const { return lead_; }
  // It also notices a render-delay that was set with no notification.
  void set(GstClockTime lead);
  void user_has_set();
  [[nodiscard]] GstClockTime users_delay() const { return users_; }

 private:
  void apply(GstClockTime lead, bool is_users);

  GstBaseSink* base_;
  std::mutex mutex_;  // keeps the members below in step; never held while a message is posted
  std::atomic<GstClockTime> lead_ = 0;
  std::atomic<GstClockTime> users_ = 0;
  int applying_ = 0;
};

}  // namespace lvds
