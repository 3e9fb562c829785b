// Describes a video frame to a device that may scan it out with no copy.
#pragma once

#include "ext/device.h"
#include "picture/input/video_frame.h"

namespace lvds {

// Nothing unless every plane is in a dmabuf, and KMS has names for the format and its colours.
std::optional<ext::DmaFrame> dma_frame_of(const VideoFrame& frame);

}  // namespace lvds
