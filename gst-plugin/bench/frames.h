// SPDX-License-Identifier: LGPL-2.1-or-later
// The benchmark's input: a ring of frames, larger than the cache, in which every pixel moves.
#pragma once

#include <gst/video/video.h>

#include <vector>

#include "picture/input/gst_refs.h"

namespace lvds::bench {

struct Frames {
  Frames(GstVideoFormat format, int width, int height, size_t ring_bytes);

  GstVideoInfo info{};
  std::vector<BufferRef> ring;
};

// Twice the last cache, within what a small board can spare.
size_t default_ring_bytes();

}  // namespace lvds::bench
