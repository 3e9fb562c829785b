// SPDX-License-Identifier: LGPL-2.1-or-later
// The board's own defaults for lvdssink's properties, from lvdssink.conf.
#pragma once

#include <gst/gst.h>

namespace lvds {

// For a new element, so that the application's own values come later. Throws an Error that names
// the file and the line.
void apply_system_defaults(GstElement* sink);

}  // namespace lvds
