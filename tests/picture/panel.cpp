// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/picture/panel.h"

#include <algorithm>
#include <cstring>

#include "panel/error.h"
#include "panel/profile_search.h"

namespace lvds::test {

std::string Panel::text() const {
  constexpr std::array kNames{"vesa", "jeida", "rgb", "rsds"};
  return cat(width, "x", height, " ", kNames[static_cast<size_t>(wire)], ", ", bits, " bits, ",
             ports, " ports");
}

std::string Panel::properties(const TempDir& folder) const {
  std::map<std::string, std::string> keys = changes;
  keys.insert({{"width", cat(width)},
               {"height", cat(height)},
               {"width-mm", ""},
               {"height-mm", ""},
               {"ports", cat(ports)}});
  if (base == Panel{}.base) keys.emplace("bits", cat(bits));
  std::string profile = profile_text(base, keys);
  for (const auto& [group, lines] : additions) {
    const std::string heading = "[" + group + "]\n";
    profile.insert(profile.find(heading) + heading.size(), lines);
  }
  constexpr std::array kWires{"framing=active mapping=vesa", "framing=active mapping=jeida",
                              "payload=rgb", ""};
  return cat("panel=", folder.write("test.panel", profile), " bit-depth=", bits, " ",
             kWires[static_cast<size_t>(wire)]);
}

std::array<int, 3> Panel::levels_of(uint64_t word) const {
  const auto field = [&](int at, int size) {
    return static_cast<int>(word >> at) & ~(~0U << size);
  };
  std::array<int, 3> levels{};
  for (int c = 0; c < 3; ++c) {
    const int six = field(6 * c, 6);
    const int lane3 = bits >= 8 ? field(21 + 2 * c, 2) : 0;
    const int lane4 = bits == 10 ? field(28 + 2 * c, 2) : 0;
    if (wire == Wire::Rgb) {
      levels[c] = field(std::max(bits, 8) * (3 - c) - bits, bits);
    } else if (wire == Wire::Jeida) {
      levels[c] = (six << 4 | lane3 << 2 | lane4) >> (10 - bits);
    } else {
      levels[c] = lane4 << 8 | lane3 << 6 | six;
    }
  }
  return levels;
}

Image Panel::read(std::string_view refresh, int columns) const {
  return {width, height, [&](int x, int y) {
            uint64_t word = 0;
            std::memcpy(&word, &refresh.at((y * columns + x) * word_bytes()), word_bytes());
            const auto [red, green, blue] = levels_of(word);
            return Pixel{1.0 * red, 1.0 * green, 1.0 * blue};
          }};
}

Panel shipped(const std::string& name, int bits, Wire wire) {
  const Profile profile = load_profile(name);
  return {profile.width, profile.height, bits, profile.rsds ? Wire::Rsds : wire, profile.ports,
          name};
}

std::vector<Panel> every_link(int width, int height, int bits) {
  return {{width, height, bits, Wire::Vesa, 1},
          {width, height, bits, Wire::Jeida, 2},
          {width, height, bits, Wire::Vesa, 4},
          {width, height, bits, Wire::Rgb, 1}};
}

}  // namespace lvds::test
