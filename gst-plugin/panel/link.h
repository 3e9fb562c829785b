// SPDX-License-Identifier: LGPL-2.1-or-later
// The form that pixels take on the link: the user's wishes, checked against the profile.
#pragma once

#include "panel/profile.h"

namespace lvds {

enum class Framing { Raster, Active, Framed };

struct Link {
  Mapping mapping = Mapping::Vesa;
  int depth = 8;
  Framing framing = Framing::Raster;

  [[nodiscard]] int lanes() const { return depth / 2; }
  [[nodiscard]] size_t word_bytes() const { return depth == 10 ? 8 : 4; }
};

const char* name_of(Mapping mapping);

// A depth of 0 is the panel's best.
Link resolve_link(const Profile& profile, Mapping mapping, int depth, Framing framing);

}  // namespace lvds
