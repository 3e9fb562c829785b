// SPDX-License-Identifier: LGPL-2.1-or-later
// Keeps a slip in `device`, `trace` or `snapshot` from filling the disk or overwriting a file.
#pragma once

#include "scanout/settings.h"

namespace lvds {

// Throws an Error that says what was meant, or what would be lost.
void check_output_paths(const Settings& settings);

}  // namespace lvds
