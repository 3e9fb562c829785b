// SPDX-License-Identifier: LGPL-2.1-or-later
// The properties of lvdssink.
#pragma once

#include <glib-object.h>

namespace lvds {

void install_sink_properties(GObjectClass* object_class);

}  // namespace lvds
