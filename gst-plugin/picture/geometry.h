// Where a picture goes on the panel.
#pragma once

#include "picture/rows.h"

namespace lvds {

// A turn or mirror of the picture: first the transpose, then the flips.
struct Orientation {
  bool transpose = false;
  bool flip_x = false;
  bool flip_y = false;

  bool operator==(const Orientation&) const = default;
};

Rect intersect(const Rect& a, const Rect& b);

// The largest rectangle centred in `area` whose width over height, in pixels, is `aspect`.
Rect fit(double aspect, const Rect& area);

// Where `part` of the rectangle `from` lands when `from` is stretched over `to`.
Rect project(const Rect& part, const Rect& from, const Rect& to);

// Where `part` of an upright picture, counted from its corner, is once that is turned onto `whole`.
Rect turned(Rect part, const Orientation& turn, const Rect& whole);

}  // namespace lvds
