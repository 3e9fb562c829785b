// The plugin's entry point.
#include "config.h"
#include "elements/elements.h"

GST_DEBUG_CATEGORY(lvds_debug);

namespace {

gboolean plugin_init(GstPlugin* plugin) {
  GST_DEBUG_CATEGORY_INIT(lvds_debug, "lvds", 0, "LVDS and RSDS panels");
  return static_cast<gboolean>(GST_ELEMENT_REGISTER(lvdssink, plugin) != FALSE &&
                               GST_ELEMENT_REGISTER(lvdsdec, plugin) != FALSE);
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, lvds, "Drives bare LCD panels", plugin_init,
                  VERSION, "LGPL", PACKAGE, PACKAGE)
