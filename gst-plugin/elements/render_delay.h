// SPDX-License-Identifier: LGPL-2.1-or-later
// The base class's render delay, which is the sum of two parts: the user's `render-delay`, for the
// hardware beyond the device, and the lead, by which the sink needs frames before their time.
#pragma once

#include <gst/base/gstbasesink.h>

#include <mutex>

namespace lvds {

class RenderDelay {
 public:
  explicit RenderDelay(GstBaseSink* base) : base_(base) {}

  GstClockTime users();
  GstClockTime lead();
  void set_users(GstClockTime delay) { set(users_, delay); }
  void set_lead(GstClockTime lead) { set(lead_, lead); }

 private:
  void set(GstClockTime& part, GstClockTime value);
  void notice_direct_call();

  GstBaseSink* base_;
  std::mutex mutex_;  // guards the members below; never held while a message is posted
  GstClockTime users_ = 0;
  GstClockTime lead_ = 0;
  GstClockTime written_ = 0;
  bool writing_ = false;  // one thread writes the sum, until it no longer changes
};

}  // namespace lvds
