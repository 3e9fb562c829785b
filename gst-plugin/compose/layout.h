// SPDX-License-Identifier: LGPL-2.1-or-later
// Where a picture and its subtitles go on the panel, and which way up.
#pragma once

#include "compose/job.h"
#include "picture/input/subtitles.h"

namespace lvds {

struct Layout {
  Rect crop;  // the part of the frame that is shown
  Orientation turn;
  Rect target;  // may reach beyond the panel
  OverlayLayout overlays;

  [[nodiscard]] bool scales() const {
    return (turn.transpose
                ? std::pair{crop.height, crop.width}
                : std::pair{crop.width, crop.height}) != std::pair{target.width, target.height};
  }
  bool operator==(const Layout&) const = default;
};

// `mounted` is what the device says of the panel, for mounting=auto.
Orientation text_turn_of(const PictureControls& controls, Direction mounted);
Layout layout_of(const Picture& picture, const Profile& profile, Direction mounted);

}  // namespace lvds
