#include "elements/frame_time.h"

#include <cmath>

namespace lvds {
namespace {

// Containers declare such rates as 1000/1, which is their clock, for video with no fixed one.
constexpr double kFastestVideo = 300;
// Enough to tell 59 frames a second from 60, where a container rounds each stamp to a millisecond.
constexpr size_t kSteps = 10;
constexpr double kRoundingNs = 1.5e6;

}  // namespace

double fixed_rate(const VideoFormat& format) {
  return format.fps() > kFastestVideo ? 0 : format.fps();
}

std::optional<double> StaleRate::add(GstClockTime pts, double declared) {
  if (stamps_.size() > kSteps || !GST_CLOCK_TIME_IS_VALID(pts)) return {};
  stamps_.push_back(pts);
  if (stamps_.size() <= kSteps || pts <= stamps_.front() || declared == 0) return {};
  const double rate = std::round(1e9 * kSteps / static_cast<double>(pts - stamps_.front()));
  if (rate == 0 || rate > kFastestVideo || std::abs(rate / declared - 1) < 0.02) return {};
  for (size_t i = 0; i <= kSteps; ++i) {
    const auto since = static_cast<double>(GST_CLOCK_DIFF(stamps_.front(), stamps_[i]));
    if (std::abs(since - 1e9 * i / rate) > kRoundingNs) return {};
  }
  return rate;
}

PictureTime running_time_of(GstBuffer* buffer, const GstSegment& segment, const VideoFormat& format,
                            double rate) {
  const double nominal = rate > 0 ? 1e9 / rate : 0;
  PictureTime time{.interval = nominal / std::abs(segment.rate)};
  GstClockTime duration = GST_BUFFER_DURATION(buffer);
  const bool is_a_tick =
      nominal == 0 && format.fps() > 0 && static_cast<double>(duration) < 1e9 / kFastestVideo;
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
