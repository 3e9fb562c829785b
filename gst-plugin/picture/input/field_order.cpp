// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/field_order.h"

#include <cmath>

namespace lvds {
namespace {

bool flagged(const VideoFrame& frame, GstVideoBufferFlags flag) {
  return GST_BUFFER_FLAG_IS_SET(frame.buffer(), flag);
}

std::optional<int> first_by_caps(const GstVideoInfo& info) {
  const GstVideoFieldOrder order = GST_VIDEO_INFO_FIELD_ORDER(&info);
  if (order == GST_VIDEO_FIELD_ORDER_UNKNOWN) return {};
  return order == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST ? 0 : 1;
}

}  // namespace

std::vector<int> fields_of(const VideoFrame& frame) {
  const GstVideoInfo& info = frame.format().info;
  const bool interlaced = info.interlace_mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED ||
                          (info.interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED &&
                           flagged(frame, GST_VIDEO_BUFFER_FLAG_INTERLACED));
  if (!interlaced) return {};
  const int first = first_by_caps(info).value_or(flagged(frame, GST_VIDEO_BUFFER_FLAG_TFF) ? 0 : 1);
  if (flagged(frame, GST_VIDEO_BUFFER_FLAG_ONEFIELD)) return {first};
  if (flagged(frame, GST_VIDEO_BUFFER_FLAG_RFF)) return {first, 1 - first, first};
  return {first, 1 - first};
}

std::optional<LoneField> lone_field_of(const VideoFrame& frame) {
  const GstVideoInfo& info = frame.format().info;
  if (info.interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE) return {};
  LoneField lone{.first = first_by_caps(info)};
  if (flagged(frame, GST_VIDEO_BUFFER_FLAG_ONEFIELD)) {
    lone.field = flagged(frame, GST_VIDEO_BUFFER_FLAG_TFF) ? 0 : 1;
  }
  return lone;
}

void mark_woven(const VideoFrame& woven, int first_field, const VideoFrame* second) {
  GstBuffer* buffer = woven.buffer();
  GST_BUFFER_FLAG_UNSET(buffer, GST_VIDEO_BUFFER_FLAG_TOP_FIELD | GST_VIDEO_BUFFER_FLAG_RFF);
  if (first_field == 0) GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  if (second == nullptr) GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_ONEFIELD);

  // The rate comes first, as GStreamer's interlace gives each field the duration of a frame.
  const double fps = woven.format().fps();
  const auto duration_of = [&](GstBuffer* field) -> GstClockTime {
    if (fps > 0) return std::llround(0.5e9 / fps);
    return GST_BUFFER_DURATION_IS_VALID(field) ? GST_BUFFER_DURATION(field) : 0;
  };
  GST_BUFFER_DURATION(buffer) =
      duration_of(buffer) + (second != nullptr ? duration_of(second->buffer()) : 0);
}

}  // namespace lvds
