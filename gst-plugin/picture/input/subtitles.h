// The rectangles of a buffer's overlay composition, scaled and turned for their place on the panel.
#pragma once

#include "picture/geometry.h"
#include "picture/input/video_frame.h"
#include "picture/scene.h"

namespace lvds {

class Subtitles {
 public:
  // `picture` is where the frame is after `turn`. The result is cut to `panel`, and is valid until
  // the next call.
  std::vector<Overlay> place(const VideoFrame& frame, const Rect& picture, const Orientation& turn,
                             const Rect& panel);

 private:
  struct Shape {
    guint seqnum;
    Rect upright;
    Orientation turn;
    Rect shown;  // the part of it that is on the panel, from its corner

    bool operator==(const Shape&) const = default;
  };
  struct Prepared {
    Shape shape;
    std::vector<uint32_t> pixels;
  };

  std::vector<Prepared> kept_;  // a subtitle stays for many frames, and is scaled once
};

}  // namespace lvds
