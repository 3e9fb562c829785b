// SPDX-License-Identifier: LGPL-2.1-or-later
// A look at a frame in dmabufs, through mappings that last as long as its memory. GStreamer maps a
// decoder's buffer afresh each time, which costs more than a sparse sample of it does.
#pragma once

#include <vector>

#include "picture/input/video_frame.h"

namespace lvds {

class DmabufView {
 public:
  explicit DmabufView(const VideoFrame& frame);
  ~DmabufView();
  DmabufView(const DmabufView&) = delete;
  DmabufView& operator=(const DmabufView&) = delete;

  // Null where a plane is not in a dmabuf that can be mapped.
  [[nodiscard]] const GstVideoFrame* get() const { return whole_ ? &frame_ : nullptr; }

 private:
  GstVideoFrame frame_{};
  std::vector<int> synced_;
  bool whole_ = false;
};

}  // namespace lvds
