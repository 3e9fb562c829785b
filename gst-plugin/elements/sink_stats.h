// The panel-stats property.
#pragma once

#include "elements/messages.h"
#include "scanout/scanout.h"

namespace lvds {

// `chosen` stands in for the mode until a refresh has gone out.
StructureRef stats_of(Scanout& scanout, const std::optional<Mode>& chosen);

}  // namespace lvds
