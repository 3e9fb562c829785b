// SPDX-License-Identifier: LGPL-2.1-or-later
// The plugin's entry point.
#include "config.h"
#include "elements/debug_log.h"
#include "elements/elements.h"

namespace {

gboolean plugin_init(GstPlugin* plugin) {
  lvds::register_debug_categories();
  return static_cast<gboolean>(GST_ELEMENT_REGISTER(lvdssink, plugin) != FALSE &&
                               GST_ELEMENT_REGISTER(lvdsdec, plugin) != FALSE);
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, lvds, "Drives bare LCD panels", plugin_init,
                  VERSION, "LGPL", PACKAGE, "Unknown package origin")
