// SPDX-License-Identifier: LGPL-2.1-or-later
// For the programs that come with the plugin, and prefer it to any other that GStreamer finds.
#pragma once

#include <filesystem>

#include "config.h"
#include "picture/input/gst_refs.h"

namespace lvds {

// Loads the plugin that was built or installed with this program, if it is there.
inline void load_own_plugin() {
  std::error_code ignored;
  const auto folder = std::filesystem::canonical("/proc/self/exe", ignored).parent_path();
  for (const char* place : {"../libgstlvds.so", "../" LVDS_PLUGIN_SUBDIR "/libgstlvds.so"}) {
    const std::string path = std::filesystem::canonical(folder / place, ignored);
    if (!path.empty() && ObjectRef<GstPlugin>(gst_plugin_load_file(path.c_str(), nullptr))) return;
  }
}

}  // namespace lvds
