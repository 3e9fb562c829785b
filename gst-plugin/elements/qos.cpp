// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/qos.h"

#include <algorithm>

namespace lvds {

GstEvent* without_lead(GstEvent* event, GstClockTime lead) {
  // A frame shown this little after its time is still in the refresh that it belongs to.
  constexpr GstClockTimeDiff kOnTime = 4 * GST_MSECOND;
  GstQOSType type = GST_QOS_TYPE_OVERFLOW;
  GstClockTimeDiff late = 0;
  GstClockTime timestamp = 0;
  gst_event_parse_qos(event, &type, nullptr, &late, &timestamp);
  if (type == GST_QOS_TYPE_THROTTLE) return event;
  late = std::max(late - static_cast<GstClockTimeDiff>(lead) - kOnTime,
                  -static_cast<GstClockTimeDiff>(timestamp));
  type = late > 0 ? GST_QOS_TYPE_UNDERFLOW : GST_QOS_TYPE_OVERFLOW;
  event = gst_event_make_writable(event);
  gst_structure_set(gst_event_writable_structure(event), "diff", G_TYPE_INT64, late, "type",
                    GST_TYPE_QOS_TYPE, type, nullptr);
  return event;
}

}  // namespace lvds
