// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/frame_time.h"

#include <cmath>

#include "cadence/rate_estimator.h"

namespace lvds {

PictureTime running_time_of(GstBuffer* buffer, const GstSegment& segment, const VideoFormat& format,
                            double rate) {
  const double nominal = rate > 0 ? 1e9 / rate : 0;
  PictureTime time{.interval = nominal / std::abs(segment.rate)};
  GstClockTime duration = GST_BUFFER_DURATION(buffer);
  const bool is_a_tick =
      format.fps() > kFastestVideo && static_cast<double>(duration) < 1e9 / kFastestVideo;
  if (!GST_CLOCK_TIME_IS_VALID(duration) || duration == 0 || is_a_tick)
    duration = nominal > 0 ? std::llround(nominal) : GST_CLOCK_TIME_NONE;
  if (GST_CLOCK_TIME_IS_VALID(duration))
    time.duration = std::llround(static_cast<double>(duration) / std::abs(segment.rate));

  const GstClockTime pts = GST_BUFFER_PTS(buffer);
  guint64 start = 0;
  guint64 stop = 0;
  if (segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(pts) ||
      gst_segment_clip(&segment, GST_FORMAT_TIME, pts, time.duration ? pts + duration : pts, &start,
                       &stop) == FALSE) {
    return time;
  }
  const GstClockTime running =
      gst_segment_to_running_time(&segment, GST_FORMAT_TIME, segment.rate < 0 ? stop : start);
  if (!GST_CLOCK_TIME_IS_VALID(running)) return time;
  if (time.duration)
    time.duration = std::llround(static_cast<double>(stop - start) / std::abs(segment.rate));
  time.start = static_cast<int64_t>(running);
  return time;
}

}  // namespace lvds
