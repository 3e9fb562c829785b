// SPDX-License-Identifier: LGPL-2.1-or-later
// Shows pictures through the real lvdssink, so that a pattern takes the path that video does.
#pragma once

#include <optional>

#include "tool/patterns/catalogue.h"
#include "tool/sink_host.h"

namespace lvds::tool {

// With no `seconds`, it goes on until a signal. A `seconds` of 0 shows each picture for one
// refresh. However it ends, the sink has taken the panel down before it returns or throws.
void play(const Pattern& pattern, const Properties& properties, std::optional<double> seconds);

}  // namespace lvds::tool
