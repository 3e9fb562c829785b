// SPDX-License-Identifier: LGPL-2.1-or-later
// Film that has been through 3:2 pulldown, of any size and format.
#pragma once

#include <gst/video/video.h>

namespace lvds::test {

// Makes the buffer frame `index` of it, with the top field first. Each frame of the film has its
// own pattern of upright bars, so two fields of different frames comb.
inline void paint_film(GstBuffer* buffer, const GstVideoInfo& info, uint64_t index) {
  GstVideoFrame frame;
  if (gst_video_frame_map(&frame, &info, buffer, GST_MAP_WRITE) == FALSE) return;
  for (int y = 0; y < info.height; ++y) {
    const uint64_t film_frame = (2 * index + y % 2) * 2 / 5;
    auto* row = static_cast<uint8_t*>(frame.data[0]) + y * frame.info.stride[0];
    for (int x = 0; x < frame.info.stride[0]; ++x)
      row[x] = 30 + (film_frame * 83 + x / 4 * 37) % 190;
  }
  gst_video_frame_unmap(&frame);
  GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

}  // namespace lvds::test
