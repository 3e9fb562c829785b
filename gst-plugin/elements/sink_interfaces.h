// SPDX-License-Identifier: LGPL-2.1-or-later
// GstVideoOverlay, GstVideoDirection and GstColorBalance for lvdssink.
#pragma once

#include <glib-object.h>

namespace lvds {

void add_sink_interfaces(GType sink_type);

// A list that owns its channels.
GList* make_balance_channels();

}  // namespace lvds
