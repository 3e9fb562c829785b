// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/active_format.h"

#include <gst/video/video-anc.h>

#include <cmath>

#include "ext/log.h"

namespace lvds {
namespace {

constexpr GstClockTimeDiff kFlagLasts = 3 * GST_SECOND;

// By ETSI TS 101 154, annex B. A centre that is only protected against cropping changes nothing.
std::optional<double> aspect_of(GstVideoAFDValue code) {
  switch (code) {
    case GST_VIDEO_AFD_4_3_FULL_4_3_PILLAR:
    case GST_VIDEO_AFD_4_3_FULL_14_9_CENTER:
      return 4.0 / 3;
    case GST_VIDEO_AFD_14_9_TOP_ALIGNED:
    case GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR:
      return 14.0 / 9;
    case GST_VIDEO_AFD_16_9_TOP_ALIGNED:
    case GST_VIDEO_AFD_GREATER_THAN_16_9:
    case GST_VIDEO_AFD_16_9_LETTER_16_9_FULL:
    case GST_VIDEO_AFD_16_9_LETTER_14_9_CENTER:
    case GST_VIDEO_AFD_16_9_LETTER_4_3_CENTER:
      return 16.0 / 9;
    default:
      return {};
  }
}

ActiveArea area_of(GstVideoAFDValue code, const VideoFrame& frame) {
  const double coded = frame.aspect() < 14.0 / 9 ? 4.0 / 3 : 16.0 / 9;
  const double active = aspect_of(code).value_or(coded);
  if (active < coded) return {.x = (1 - active / coded) / 2, .width = active / coded};
  const bool at_top =
      code == GST_VIDEO_AFD_16_9_TOP_ALIGNED || code == GST_VIDEO_AFD_14_9_TOP_ALIGNED;
  return {.y = at_top ? 0 : (1 - coded / active) / 2, .height = coded / active};
}

// In a broadcast, bar data counts the lines of the whole raster. This is the picture's first.
int first_line_of(int height) {
  return height == 1080 ? 42 : height == 720 ? 26 : height == 576 || height == 480 ? 45 : 0;
}

// Nothing for bars that are not in the frame.
std::optional<ActiveArea> area_of(const GstVideoBarMeta& bars, const VideoFrame& frame) {
  const GstVideoInfo& info = frame.format().info;
  const double side = bars.is_letterbox != FALSE ? info.height : info.width;
  double start = bars.bar_data1 == 0 ? 0 : bars.bar_data1 + 1.0;
  const double size = (bars.bar_data2 == 0 ? side : bars.bar_data2) - start;
  const int raster = bars.is_letterbox != FALSE ? first_line_of(info.height) : 0;
  const double off_centre = start - (side - size) / 2;
  if (std::abs(off_centre - raster) <= 2) start -= raster;
  if (start < 0 || size < 1 || start + size > side) return {};
  return bars.is_letterbox != FALSE ? ActiveArea{.y = start / side, .height = size / side}
                                    : ActiveArea{.x = start / side, .width = size / side};
}

}  // namespace

ActiveArea ActiveFormat::of(const VideoFrame& frame) {
  const GstClockTime pts = GST_BUFFER_PTS(frame.buffer());
  std::optional<ActiveArea> flagged;
  if (const GstVideoBarMeta* bars = gst_buffer_get_video_bar_meta(frame.buffer());
      bars != nullptr && (bars->bar_data1 != 0 || bars->bar_data2 != 0))
    flagged = area_of(*bars, frame);
  if (const GstVideoAFDMeta* afd = gst_buffer_get_video_afd_meta(frame.buffer());
      afd != nullptr && !flagged)
    flagged = area_of(afd->afd, frame);
  if (flagged) {
    flagged_at_ = pts;
  } else if (std::abs(GST_CLOCK_DIFF(flagged_at_, pts)) > kFlagLasts) {
    flagged.emplace();
  }
  if (flagged && (flagged->width != area_.width || flagged->height != area_.height)) {
    LVDS_LOG(Negotiation, Info, "the active picture has ", 100 * flagged->width,
             "% of the frame's width and ", 100 * flagged->height, "% of its height");
  }
  return area_ = flagged.value_or(area_);
}

}  // namespace lvds
