// The rectangles of a buffer's overlay composition, scaled for their place on the panel.
#pragma once

#include "picture/scene.h"
#include "picture/video_frame.h"

namespace lvds {

class Subtitles {
 public:
  // `picture` is where the video is on the panel. The result is valid until the next call.
  std::vector<Overlay> place(const VideoFrame& frame, const Rect& picture);

 private:
  struct Scaled {
    guint seqnum;
    Rect place;
    std::vector<uint8_t> pixels;
  };
  static Scaled scale(GstVideoOverlayRectangle* rectangle, const Rect& place);

  std::vector<Scaled> kept_;  // a subtitle stays for many frames, and is scaled once
};

}  // namespace lvds
