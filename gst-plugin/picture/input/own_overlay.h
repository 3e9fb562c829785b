// SPDX-License-Identifier: LGPL-2.1-or-later
// The application's menu or logo, in memory of the sink's own and in the form that is drawn.
#pragma once

#include <gst/video/video.h>

#include <memory>
#include <string>

namespace lvds {

// Null for none.
using Composition = std::shared_ptr<GstVideoOverlayComposition>;

// Takes a reference.
Composition shared_composition(GstVideoOverlayComposition* composition);

// Nothing of the application's is kept, so no code of its own runs when the copy is let go.
Composition copy_of(GstVideoOverlayComposition* composition);

// At the top left, unscaled. Throws an Error that names the file.
Composition load_overlay(const std::string& path);

}  // namespace lvds
