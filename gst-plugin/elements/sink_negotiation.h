// What lvdssink tells the elements upstream: the caps that it takes, and how to allocate.
#pragma once

#include <gst/gst.h>

#include "picture/rows.h"

namespace lvds {

GstCaps* make_sink_caps();

// `window` is the size to draw subtitles for.
bool propose_allocation(GstQuery* query, const Rect& window);

// The same event with `lead` taken off its lateness: frames are asked for that much before their
// time, and are not late until it is used up.
GstEvent* qos_without_lead(GstEvent* event, GstClockTime lead);

}  // namespace lvds
