// The rate and the time that a frame has, from its caps, its stamps and its segment.
#pragma once

#include "cadence/refresh.h"

namespace lvds {

// Frames a second, or 0 where that is not fixed.
double fixed_rate(const VideoFormat& format);

// The rate that a frame's duration stands for, if it is that of a video and not near `declared`.
double rate_by_duration(GstClockTime duration, double declared);

// `rate` is from one of the two above.
PictureTime running_time_of(GstBuffer* buffer, const GstSegment& segment, const VideoFormat& format,
                            double rate);

}  // namespace lvds
