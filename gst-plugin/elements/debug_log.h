// Sends the log to GStreamer's, with a debug category for each topic.
#pragma once

namespace lvds {

void register_debug_categories();

}  // namespace lvds
