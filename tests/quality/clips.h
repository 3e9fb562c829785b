// SPDX-License-Identifier: LGPL-2.1-or-later
// The pictures of a real clip, and a clock to time the work on them.
#pragma once

#include <string>

#include "picture/input/video_frame.h"

namespace lvds::bench {

using Frames = std::vector<std::shared_ptr<const VideoFrame>>;

// An even number of pictures, in I420.
Frames decoded(const std::string& clip, size_t most);

// Of this thread.
double cpu_seconds();

}  // namespace lvds::bench
