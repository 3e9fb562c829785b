// SPDX-License-Identifier: LGPL-2.1-or-later
// Describes a video frame to a display that may scan it out with no copy.
#pragma once

#include "ext/planes.h"
#include "picture/input/video_frame.h"

namespace lvds {

// DRM's name for each format that a plane may show, the most wanted first. Alpha is ignored.
const std::vector<std::pair<GstVideoFormat, uint32_t>>& plane_fourccs();

// 0 for one that is not among them.
uint32_t fourcc_of(GstVideoFormat format);

// Nothing unless every plane is in a dmabuf, and KMS has a name for the format.
std::optional<ext::DmaFrame> dma_frame_of(const VideoFrame& frame);

// The nearest that KMS has a name for; both are empty for RGB.
struct PlaneColours {
  std::string_view encoding;
  std::string_view range;
  bool exact = true;
};
PlaneColours plane_colours(const ColourSpace& colour);

// Equal for frames with the same subtitles.
std::vector<unsigned> overlay_serials(const VideoFrame& frame);

}  // namespace lvds
