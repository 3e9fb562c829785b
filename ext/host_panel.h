// SPDX-License-Identifier: LGPL-2.1-or-later
// What the kernel has of a panel on a KMS connector, and does to it at each mode set.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

namespace lvds::ext {

struct HostPanel {
  bool real = false;             // not a monitor or a virtual connector
  bool console = false;          // an emulated framebuffer starts the link when the card is closed
  bool switches_supply = false;  // true where that cannot be told
  std::chrono::milliseconds supply_lingers{0};  // after the link has stopped
  std::string lamp;                             // its folder in /sys/class/backlight, or empty
  std::string identity;                         // the same in every process
  std::string orientation;                      // KMS's "panel orientation", or empty
};

// From sysfs. `card` is a DRM node's descriptor. `built_in` is for an LVDS or DPI connector, which
// has a panel even where no driver of one is found.
HostPanel find_host_panel(int card, bool built_in);

// A device-tree property's 32-bit cells, by a device's folder in sysfs; empty if it has none.
std::vector<uint32_t> tree_cells(const std::string& device, const std::string& property);

}  // namespace lvds::ext
