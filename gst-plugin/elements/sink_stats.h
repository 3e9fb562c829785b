// SPDX-License-Identifier: LGPL-2.1-or-later
// The panel-stats property.
#pragma once

#include "elements/messages.h"
#include "scanout/scanout.h"

namespace lvds {

// `chosen` stands in for the mode until a refresh has gone out.
StructureRef stats_of(Scanout& scanout, const std::optional<Mode>& chosen);

// Sets the fields that the power-down gives its last values to.
void add_host_delays(const Scanout& scanout, GstStructure* fields);

}  // namespace lvds
