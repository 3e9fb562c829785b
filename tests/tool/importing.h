// SPDX-License-Identifier: LGPL-2.1-or-later
// What the tests of lvds-panel import share.
#pragma once

#include <algorithm>
#include <map>
#include <numeric>

#include "tests/support/tool.h"

namespace lvds::test {

inline void compile(const Shell& shell, const std::string& nodes) {
  shell.write("in.dts", cat("/dts-v1/; / { compatible = \"acme,board\"; ", nodes, " };"));
  shell.ok("dtc -q -O dtb -o in.dtb in.dts");
}

inline Parsed imported(const Shell& shell, const std::string& arguments) {
  return Parsed(shell.ok(
      cat("lvds-panel import ", arguments, " -fo my.panel; lvds-panel show my.panel --json")));
}

// Ports and clock, then front porch, sync and back porch of each axis.
inline std::string mode_text(const Parsed& shown) {
  std::vector<std::string> parts;
  for (const char* name : {"ports", "clock-hz", "width", "h-front-porch", "h-sync", "h-back-porch",
                           "height", "v-front-porch", "v-sync", "v-back-porch"}) {
    parts.push_back(shown[cat("$.default-mode.", name)]);
  }
  return join(parts, " ");
}

// EDID 1.4 of a 6-bit panel by "ACM", with gamma 2.2 and sRGB's red, in CTA-861's 1080p60.
inline std::string edid(const std::map<size_t, uint8_t>& changes = {}) {
  std::vector<uint8_t> block(128);
  const auto put = [&](size_t at, std::initializer_list<uint8_t> bytes) {
    std::copy(bytes.begin(), bytes.end(), &block[at]);
  };
  put(0, {0, 255, 255, 255, 255, 255, 255, 0, 0x04, 0x6D});
  put(18, {1, 4, 0x90, 48, 27, 120, 2, 0xEE, 0x91, 0xA3, 0x54, 0x4C, 0x99, 0x26, 0x0F, 0x50, 0x54});
  put(54, {0x02, 0x3A, 0x80, 0x18, 0x71, 0x38, 0x2D, 0x40, 0x58, 0x2C, 0x45, 0x00, 0xDC, 0x0C, 0x11,
           0, 0, 0x1A});
  put(72, {0, 0, 0, 0xFE, 0, 'L', 'C', 'D', ' ', '#', '7', '\n', ' ', ' ', ' ', ' ', ' ', ' '});
  for (const auto& [at, value] : changes) block[at] = value;
  block[127] = static_cast<uint8_t>(-std::accumulate(block.begin(), block.end(), 0));
  return {block.begin(), block.end()};
}

// Ports, bits and mapping as the profile has them, each followed by ? if it is assumed.
inline std::string link_text(const Shell& shell) {
  std::string text =
      shell.ok(R"(sed -nE 's/ \(assumed\)/?/; s/^(ports|bits|mappings) = //p' my.panel | xargs)");
  text.pop_back();
  return text;
}

// What an import says on the terminal.
inline std::string said(const Shell& shell, const std::string& arguments) {
  return shell.ok(cat("lvds-panel import ", arguments, " -fo my.panel 2>&1"));
}

}  // namespace lvds::test
