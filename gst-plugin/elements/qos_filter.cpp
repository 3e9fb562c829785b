#include "elements/qos_filter.h"

#include <algorithm>

namespace lvds {
namespace {

// A frame shown this little after its time is still in the refresh that it belongs to.
constexpr GstClockTimeDiff kOnTime = 4 * GST_MSECOND;
constexpr GstClockTime kQuietTime = 250 * GST_MSECOND;

}  // namespace

GstEvent* QosFilter::pass(GstEvent* event, GstClockTime lead) {
  GstQOSType type = GST_QOS_TYPE_OVERFLOW;
  GstClockTimeDiff late = 0;
  GstClockTime timestamp = 0;
  gst_event_parse_qos(event, &type, nullptr, &late, &timestamp);
  const GstClockTime last = on_time_at_;
  if (type == GST_QOS_TYPE_THROTTLE) {
    on_time_at_ = GST_CLOCK_TIME_NONE;
    return event;
  }
  late = std::max(late - static_cast<GstClockTimeDiff>(lead) - kOnTime,
                  -static_cast<GstClockTimeDiff>(timestamp));
  if (thins_ && late <= 0 && timestamp > last && timestamp - last < kQuietTime) return nullptr;
  on_time_at_ = late <= 0 ? timestamp : GST_CLOCK_TIME_NONE;

  const GstQOSType now = late > 0 ? GST_QOS_TYPE_UNDERFLOW : GST_QOS_TYPE_OVERFLOW;
  event = gst_event_make_writable(event);
  gst_structure_set(gst_event_writable_structure(event), "diff", G_TYPE_INT64, late, "type",
                    GST_TYPE_QOS_TYPE, now, nullptr);
  return event;
}

}  // namespace lvds
