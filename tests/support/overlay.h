// SPDX-License-Identifier: LGPL-2.1-or-later
// An application's overlay of one colour, and the sink's screenshot.
#pragma once

#include <gst/video/video.h>

#include "tests/support/rig.h"

namespace lvds::test {

struct Box {
  int x;
  int y;
  int width;
  int height;
};

// `pixels` are A:R:G:B, and not premultiplied.
inline void set_overlay(GstElement* sink, const Box& box, const Pixels& pixels) {
  const BufferRef buffer = frame_of(pixels);
  gst_buffer_add_video_meta(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_BGRA,
                            box.width, box.height);
  const MiniRef<GstVideoOverlayRectangle> rectangle(gst_video_overlay_rectangle_new_raw(
      buffer.get(), box.x, box.y, box.width, box.height, GST_VIDEO_OVERLAY_FORMAT_FLAG_NONE));
  const MiniRef<GstVideoOverlayComposition> overlay(
      gst_video_overlay_composition_new(rectangle.get()));
  g_object_set(sink, "overlay", overlay.get(), nullptr);
}

inline void set_overlay(GstElement* sink, const Box& box, uint32_t colour) {
  set_overlay(sink, box, Pixels(static_cast<size_t>(box.width) * box.height, colour));
}

// Empty where there is none.
inline Pixels screenshot_of(GstElement* sink) {
  GstSample* taken = nullptr;
  g_signal_emit_by_name(sink, "screenshot", &taken);
  const MiniRef<GstSample> sample(taken);
  if (!sample) return {};
  CHECK_HAS(take_string(gst_caps_to_string(gst_sample_get_caps(taken))), "format=(string)BGRx");
  Pixels pixels(gst_buffer_get_size(gst_sample_get_buffer(taken)) / 4);
  gst_buffer_extract(gst_sample_get_buffer(taken), 0, pixels.data(), 4 * pixels.size());
  for (uint32_t& pixel : pixels) pixel &= 0xFFFFFF;
  return pixels;
}

}  // namespace lvds::test
