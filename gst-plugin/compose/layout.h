// Where a picture and its subtitles go on the panel, and which way up.
#pragma once

#include "compose/job.h"
#include "picture/geometry.h"

namespace lvds {

struct Layout {
  Orientation turn;
  Rect target;  // may reach beyond the panel
  Orientation text_turn;
  Rect text_area;

  bool operator==(const Layout&) const = default;
};

// `mounted` is what the device says of the panel, for mounting=auto.
Layout layout_of(const Picture& picture, const Profile& profile, Direction mounted);

}  // namespace lvds
