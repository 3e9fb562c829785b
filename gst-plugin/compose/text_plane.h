// Puts a frame's subtitles into one buffer for a plane of their own, once for each new text.
#pragma once

#include "compose/layout.h"
#include "ext/planes.h"
#include "picture/input/subtitles.h"

namespace lvds {

class TextPlane {
 public:
  // It has no surface where no text is on the panel.
  const ext::TextLayer& layer_for(const VideoFrame& frame, const Layout& layout, const Rect& panel,
                                  ext::Planes& planes);

 private:
  Subtitles subtitles_;
  std::vector<unsigned> serials_;
  Layout layout_;
  ext::TextLayer layer_;
};

}  // namespace lvds
