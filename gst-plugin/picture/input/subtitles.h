// SPDX-License-Identifier: LGPL-2.1-or-later
// The rectangles of a buffer's overlay compositions and of the application's, scaled and turned for
// their place on the panel.
#pragma once

#include "picture/geometry.h"
#include "picture/input/own_overlay.h"
#include "picture/input/video_frame.h"
#include "picture/scene.h"

namespace lvds {

struct OverlayLayout {
  Orientation text_turn;
  Rect text_area;                  // where the frame's own overlays go, after that turn
  std::array<Composition, 2> own;  // over those, in pixels of the mounted panel
  Orientation mounting;

  bool operator==(const OverlayLayout&) const = default;
};

class Subtitles {
 public:
  // The lowest first. The result is cut to `panel`, and is valid until the next call.
  std::vector<Overlay> place(const VideoFrame& frame, const OverlayLayout& layout,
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

  // `space` is what its rectangles are counted in, and `picture` where that is after `turn`.
  void add(GstVideoOverlayComposition* composition, const Rect& space, const Rect& picture,
           const Orientation& turn, const Rect& panel, std::vector<Overlay>& overlays);

  std::vector<Prepared> before_;
  std::vector<Prepared> kept_;  // a subtitle stays for many frames, and is scaled once
};

}  // namespace lvds
