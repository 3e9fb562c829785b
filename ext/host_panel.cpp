// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/host_panel.h"

#include <endian.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <filesystem>
#include <fstream>

#include "ext/sysfs.h"

namespace lvds::ext {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> panel_devices() {
  std::vector<std::string> found;
  for (const char* bus : {"platform", "mipi-dsi", "spi", "i2c"}) {
    for (const std::string& driver :
         entries_of(std::string("/sys/bus/") + bus + "/drivers", "panel")) {
      for (const std::string& entry : entries_of(driver, "")) {
        std::error_code ignored;
        if (fs::exists(entry + "/of_node", ignored)) found.push_back(entry);
      }
    }
  }
  return found;
}

std::string lamp_of(const std::string& panel) {
  const std::vector<uint32_t> wanted = tree_cells(panel, "backlight");
  for (const std::string& lamp : entries_of("/sys/class/backlight", "")) {
    if (!wanted.empty() && tree_cells(lamp + "/device", "phandle") == wanted) return lamp;
  }
  return "";
}

std::string first_line(const std::string& path) {
  std::string line;
  std::getline(std::ifstream(path), line);
  return line;
}

// Where it cannot be told, the answer is yes: then the supply stays on, and no link runs without
// it.
bool has_console(const std::string& card) {
  if (!entries_of(card + "/graphics", "fb").empty()) return true;
  for (const std::string& entry : entries_of("/sys/class/graphics", "fb")) {
    if (std::isdigit(entry.back()) != 0)
      return false;  // framebuffers are listed, but not this card's
  }
  // A kernel without CONFIG_FB_DEVICE lists none.
  for (const std::string& console : entries_of("/sys/class/vtconsole", "vtcon")) {
    if (first_line(console + "/name").ends_with("frame buffer device")) return true;
  }
  // With no text console either, an emulated framebuffer still takes the card back. Only root can
  // read whether that is on.
  const std::string emulation = "/sys/module/drm_kms_helper/parameters/fbdev_emulation";
  std::error_code ignored;
  if (fs::exists("/proc/fb", ignored) || !fs::exists(emulation, ignored)) return false;
  return first_line(emulation) != "N" &&
         first_line("/proc/cmdline").find("fbdev_emulation=0") == std::string::npos;
}

}  // namespace

std::vector<uint32_t> tree_cells(const std::string& device, const std::string& property) {
  std::ifstream file(device + "/of_node/" + property, std::ios::binary);
  std::vector<uint32_t> cells;
  for (uint32_t cell = 0; file.read(reinterpret_cast<char*>(&cell), sizeof cell);) {
    cells.push_back(be32toh(cell));
  }
  return cells;
}

HostPanel find_host_panel(int card, bool built_in) {
  const std::vector<std::string> panels = panel_devices();
  struct stat node {};
  if ((panels.empty() && !built_in) || fstat(card, &node) != 0) return {};
  const std::string number =
      std::to_string(major(node.st_rdev)) + ":" + std::to_string(minor(node.st_rdev));
  HostPanel host{.real = true,
                 .console = has_console("/sys/dev/char/" + number + "/device"),
                 .switches_supply = true,
                 .identity = "drm-" + number};
  // sysfs does not say which connector a panel is on, so with several nothing more is known.
  if (panels.size() != 1) return host;
  const std::string& panel = panels[0];
  host.lamp = lamp_of(panel);
  host.switches_supply = false;
  for (const std::string& property : entries_of(panel + "/of_node", "")) {
    if (property.ends_with("-supply") || property.ends_with("/enable-gpios"))
      host.switches_supply = true;
  }
  // Reading it fails for a driver that cuts the supply at once.
  int64_t lingers_ms = 0;
  std::ifstream(panel + "/power/autosuspend_delay_ms") >> lingers_ms;
  host.supply_lingers = std::chrono::milliseconds(lingers_ms);
  return host;
}

}  // namespace lvds::ext
