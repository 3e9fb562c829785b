#include "elements/lead.h"

namespace lvds {

void Lead::set(GstClockTime lead) { apply(lead, false); }

void Lead::user_has_set() { apply(lead_, true); }

void Lead::apply(GstClockTime lead, bool is_users) {
  std::unique_lock lock(mutex_);
  const GstClockTime found = gst_base_sink_get_render_delay(base_);
  if (is_users || (applying_ == 0 && found != users_ + lead_)) users_ = found;
  lead_ = lead;
  const GstClockTime total = users_ + lead;
  if (total == found) return;
  ++applying_;
  lock.unlock();
  gst_base_sink_set_render_delay(base_, total);  // which posts a latency message
  lock.lock();
  --applying_;
}

}  // namespace lvds
