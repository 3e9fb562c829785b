// SPDX-License-Identifier: LGPL-2.1-or-later
// The time that a frame has, from its stamps and its segment.
#pragma once

#include "cadence/refresh.h"

namespace lvds {

// `rate` is in frames a second, or 0 where that is not fixed.
PictureTime running_time_of(GstBuffer* buffer, const GstSegment& segment, const VideoFormat& format,
                            double rate);

}  // namespace lvds
