// SPDX-License-Identifier: LGPL-2.1-or-later
// A container ends with its first process, and the kernel then kills the guardian too.
#pragma once

#include <string>

#include "ext/fd.h"

namespace lvds::ext {

// Whether this is a container's first process or its child, as under `docker run --init`.
bool ends_its_container();

// Unless the application handles SIGTERM itself, that signal from now on replaces this process by
// `program --outlast`. To a helper that is the player's death, but the container lives on.
// Returns a descriptor for each helper to hold for as long as it has work.
int outlast_helpers_on_sigterm(const std::string& program);

// That program's side. Returns when no helper holds the descriptor, or after `patience`.
void outlast_helpers(std::chrono::milliseconds patience);

}  // namespace lvds::ext
