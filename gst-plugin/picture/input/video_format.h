// SPDX-License-Identifier: LGPL-2.1-or-later
// What caps say about a video, with the gaps that real streams leave filled in.
#pragma once

#include <gst/video/video.h>

#include <optional>

#include "picture/source.h"

namespace lvds {

inline constexpr int kMaxVideoSide = 16384;

struct VideoFormat {
  // Throws an Error for caps that do not describe raw video.
  explicit VideoFormat(const GstCaps* caps);

  // 0 where the video has no fixed rate.
  [[nodiscard]] double fps() const;

  [[nodiscard]] bool is_hd() const { return info.height > 576; }

  GstVideoInfo info{};
  ColourSpace colour;
  uint64_t modifier = 0;  // DRM's; any other than 0 is a layout that only the display can read
};

// How the kernels read a component; nothing for a format that needs GstVideoConverter first.
std::optional<SampleFormat> sample_format(const GstVideoFormatInfo* format, int component);

}  // namespace lvds
