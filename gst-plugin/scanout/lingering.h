// SPDX-License-Identifier: LGPL-2.1-or-later
// Panels that stay lit for a while after their sink has stopped, for the next start to take over.
// The end of the process takes them down in order.
#pragma once

#include "scanout/scanout.h"

namespace lvds {

// `settings` are those that it was started with.
void linger(std::shared_ptr<Scanout> scanout, const Settings& settings,
            std::chrono::duration<double> time);

// The one with these settings, or null. Others that may hold its device, lines or files go down
// first.
std::shared_ptr<Scanout> take_over(const Settings& settings);

// Takes every lingering panel down, and returns when they are off.
void end_lingering();

}  // namespace lvds
