// SPDX-License-Identifier: LGPL-2.1-or-later
// Scales the part of an overlay that shows, at a cost that does not grow with the rest.
#pragma once

#include "picture/scene.h"

namespace lvds {

// The pixels of `shown` when `overlay` is stretched over `target`, by the video's own filter.
std::vector<uint32_t> scale_overlay(const Overlay& overlay, const Rect& target, const Rect& shown);

}  // namespace lvds
