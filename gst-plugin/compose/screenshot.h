// SPDX-License-Identifier: LGPL-2.1-or-later
// Draws a picture once more, into memory, as it is meant to look on the panel.
#pragma once

#include "compose/layout.h"
#include "panel/panel_config.h"

namespace lvds {

// BGRx at the panel's size; black for no picture. It takes no lock, and yields the CPU to the
// threads that feed the panel. Throws for a frame that the CPU cannot read.
MiniRef<GstSample> screenshot_of(std::optional<Picture> picture, const PanelConfig& config,
                                 Direction mounted);

}  // namespace lvds
