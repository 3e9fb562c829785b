// SPDX-License-Identifier: LGPL-2.1-or-later
// Blends a frame that has alpha on black, before it is scaled, so that no hidden colour shows.
#pragma once

#include "picture/source.h"

namespace lvds {

// A copy in `storage` that has no alpha. Only the rows of `part` are filled in.
Source on_black(const Source& source, const Rect& part, Aligned<uint8_t>& storage);

}  // namespace lvds
