// What the sink takes, and what it asks of upstream: caps, pools and QoS.
#pragma once

#include <gst/video/video.h>

#include <functional>

#include "ext/planes.h"
#include "picture/rows.h"

namespace lvds {

// What a started sink can offer. Before the start it is all empty.
struct Offer {
  Rect panel;
  Rect window;                        // the size that subtitles should be drawn for
  std::optional<ext::CardCaps> card;  // where its planes may show the video
  std::function<ext::Fd(size_t)> allocate;
  GstClockTime lead = 0;
};

GstCaps* make_template_caps();
// What the display shows directly comes first.
GstCaps* offered_caps(const Offer& offer, GstCaps* filter);

bool propose_allocation(GstQuery* query, const Offer& offer);

}  // namespace lvds
