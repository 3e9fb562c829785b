// The rate and the time that a frame has, from its caps, its stamps and its segment.
#pragma once

#include "cadence/refresh.h"

namespace lvds {

// Frames a second, or 0 where that is not fixed.
double fixed_rate(const VideoFormat& format);

// In a gapless list playbin3 keeps its decoder, and jpegdec then goes on with the rate of the video
// before, in its caps and in its durations. Only the timestamps of the new one tell.
class StaleRate {
 public:
  // Returns the whole rate that the first frames keep, once, if it is not near `declared`.
  std::optional<double> add(GstClockTime pts, double declared);

 private:
  std::vector<GstClockTime> stamps_;
};

// `rate` is from one of those two.
PictureTime running_time_of(GstBuffer* buffer, const GstSegment& segment, const VideoFormat& format,
                            double rate);

}  // namespace lvds
