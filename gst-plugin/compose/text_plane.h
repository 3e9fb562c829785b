// SPDX-License-Identifier: LGPL-2.1-or-later
// Puts subtitles and overlays into one buffer for a plane of their own, once for each change.
#pragma once

#include "ext/planes.h"
#include "picture/input/subtitles.h"

namespace lvds {

class TextPlane {
 public:
  // Whether the frame has text on the panel.
  bool update(const VideoFrame& frame, const OverlayLayout& layout, const Rect& panel);
  // After that, where it has. It has no surface if the card gives no buffer.
  const ext::TextLayer& layer(const VideoFrame& frame, const Rect& panel, ext::Planes& planes);

 private:
  Subtitles subtitles_;
  std::vector<unsigned> serials_;
  OverlayLayout layout_;
  Rect box_;
  ext::TextLayer layer_;
};

}  // namespace lvds
