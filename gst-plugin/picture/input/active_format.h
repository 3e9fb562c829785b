// SPDX-License-Identifier: LGPL-2.1-or-later
// The part of a frame that holds the picture, by its AFD (active format description) or bar data.
#pragma once

#include "picture/input/video_frame.h"

namespace lvds {

// As shares of the frame's width and height.
struct ActiveArea {
  double x = 0;
  double y = 0;
  double width = 1;
  double height = 1;
};

// Broadcasters may flag only the first picture of each group, so a flag lasts a while.
class ActiveFormat {
 public:
  ActiveArea of(const VideoFrame& frame);

 private:
  ActiveArea area_;
  GstClockTime flagged_at_ = GST_CLOCK_TIME_NONE;
};

}  // namespace lvds
