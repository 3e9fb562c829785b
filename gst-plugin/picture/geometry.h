// SPDX-License-Identifier: LGPL-2.1-or-later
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

// The one turn that does `first` and then `second`.
Orientation combined(const Orientation& first, const Orientation& second);

Rect intersect(const Rect& a, const Rect& b);

// The largest rectangle centred in `area` whose width over height, in pixels, is `aspect`.
Rect fit(double aspect, const Rect& area);

// The smallest of that shape around `area`, with whole pairs of pixels to spare on each side.
Rect cover(double aspect, const Rect& area);

// Where `part` of the rectangle `from` lands when `from` is stretched over `to`.
Rect project(const Rect& part, const Rect& from, const Rect& to);

// Where `part` of an upright picture, counted from its corner, is once that is turned onto `whole`.
Rect turned(Rect part, const Orientation& turn, const Rect& whole);

// The pixels of `crop` that lie under `shown`, when it is turned and stretched over `target`.
Rect source_part(const Rect& shown, const Rect& crop, const Orientation& turn, const Rect& target);

// The same with all around them that the scaler may read, even beyond `crop`, but not before 0.
Rect filtered_part(const Rect& shown, const Rect& crop, const Orientation& turn,
                   const Rect& target);

}  // namespace lvds
