// What a device tree or an EDID says of a panel, and the profile that is made of it.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "panel/profile.h"

namespace lvds::tool {

// In pixels or lines, whatever the number of ports.
struct ImportedAxis {
  double active = 0;
  Range front;
  Range sync;
  Range back;
  std::optional<bool> sync_high;
};

struct ImportedPanel {
  std::string source;
  std::string description;
  Range clock_hz;  // of all the ports together
  ImportedAxis h;
  ImportedAxis v;
  double width_mm = 0;
  double height_mm = 0;
  int ports = 1;
  bool ports_assumed = false;
  std::optional<int> bits;
  std::optional<Mapping> mapping;
  std::vector<std::pair<std::string, std::string>> optics;  // keys and values of [optics]
  std::vector<std::string> notes;                           // what a profile has no key for
};

// The text of a profile whose default mode is the panel's typical one. It has been read back, so
// figures that no panel can have are an Error here.
std::string profile_text(const ImportedPanel& panel);

}  // namespace lvds::tool
