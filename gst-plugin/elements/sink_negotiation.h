// SPDX-License-Identifier: LGPL-2.1-or-later
// What the sink takes, and what it asks of upstream: caps, pools and QoS.
#pragma once

#include <gst/video/video.h>

#include <functional>

#include "ext/planes.h"
#include "picture/rows.h"

namespace lvds {

// What the sink can offer. In NULL it is all empty.
struct Offer {
  bool device_known = false;

  bool covers = false;                // the video is to fill the window
  Rect window;                        // the size that subtitles should be drawn for
  std::optional<ext::CardCaps> card;  // where its planes may show the video
  std::function<ext::Fd(size_t)> allocate;
  GstClockTime lead = 0;
  std::optional<double> shape;  // width over height of the video upstream, in the panel's pixels
};

// The picture aspect ratio of the raw video that is furthest upstream of this pad, if it has caps.
std::optional<double> source_aspect(GstPad* pad);

GstCaps* make_template_caps();
// What the display shows directly comes first.
GstCaps* offered_caps(const Offer& offer, GstCaps* filter);

bool propose_allocation(GstQuery* query, const Offer& offer);

}  // namespace lvds
