// SPDX-License-Identifier: LGPL-2.1-or-later
// Sends the log to GStreamer's, with a debug category for each topic.
#pragma once

namespace lvds {

void register_debug_categories();

}  // namespace lvds
