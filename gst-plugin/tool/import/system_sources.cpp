#include "tool/import/system_sources.h"

#include <filesystem>
#include <fstream>

#include "ext/sysfs.h"
#include "tool/import/tree_panel.h"

namespace lvds::tool {

std::vector<std::string> system_sources(const std::string& root) {
  std::vector<std::string> sources;
  const std::string tree = root + "/sys/firmware/devicetree/base";
  std::error_code ignored;
  if (std::filesystem::exists(tree + "/compatible", ignored) &&
      !find_panels(read_tree_folder(tree)).empty()) {
    sources.push_back(tree);
  }
  for (const std::string& connector : ext::entries_of(root + "/sys/class/drm", "card")) {
    const std::string name = std::filesystem::path(connector).filename();
    for (const char* type : {"-LVDS-", "-DPI-", "-DSI-", "-eDP-"}) {
      // sysfs gives every edid file a size of 0, so only a read tells.
      if (name.find(type) != name.npos && std::ifstream(connector + "/edid").peek() != EOF) {
        sources.push_back(connector + "/edid");
      }
    }
  }
  return sources;
}

}  // namespace lvds::tool
