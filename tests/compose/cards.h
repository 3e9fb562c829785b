// SPDX-License-Identifier: LGPL-2.1-or-later
// What the planes of seven SoCs can do. The tables in cards/ are what the sink logged of Linux's
// own drivers, and tests/guests/soc-boards holds them to that. A user's log can be added in the
// same way.
#pragma once

#include <sstream>

#include "ext/planes.h"
#include "panel/text_file.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace lvds::test {

// Its planes are numbered from 1.
inline ext::CardCaps card_of(const std::string& soc) {
  ext::CardCaps card;
  for (const std::string& line :
       split(read_file(in_source("tests/compose/cards/" + soc + ".txt")), "\n")) {
    std::vector<std::string> parts;
    std::istringstream fields(line);
    for (std::string part; std::getline(fields, part, '|');) parts.push_back(part);
    const auto number = [&](size_t part, size_t word) {
      return std::stoi(split(parts[part], " ")[word]);
    };
    if (parts[0] == "card") {
      card = {.driver = parts[1], .gamma_size = number(2, 1), .ctm = number(3, 1) != 0};
      continue;
    }
    ext::PlaneCaps plane{0,
                         parts[1] == "primary",
                         {},
                         static_cast<unsigned>(number(3, 1)),
                         number(2, 1),
                         number(2, 2),
                         parts[2].starts_with("zpos"),
                         split(parts[4], ","),
                         split(parts[5], ",")};
    for (std::string name : split(parts[6], ",")) {
      const uint64_t modifier =
          name.size() > 4 ? std::stoull(name.substr(name.find(':') + 1), nullptr, 16) : 0;
      plane.formats.push_back({ext::fourcc(name.append("   ").c_str()), modifier});
    }
    for (int alike = number(0, 1); alike > 0; --alike) {
      plane.id = card.planes.size() + 1;
      card.planes.push_back(plane);
    }
  }
  return card;
}

}  // namespace lvds::test
