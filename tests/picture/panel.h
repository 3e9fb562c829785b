// SPDX-License-Identifier: LGPL-2.1-or-later
// The panel that a test plays to, and how its captured words are read back as levels.
#pragma once

#include <string_view>

#include "tests/picture/image.h"
#include "tests/support/files.h"

namespace lvds::test {

enum class Wire { Vesa, Jeida, Rgb, Rsds };

// A shipped profile with another size and link. The default base has a 50 Hz and a 60 Hz band, a
// gamma of 2.2 and a duty of 20 to 100%.
struct Panel {
  int width = 0;
  int height = 0;
  int bits = 8;
  Wire wire = Wire::Vesa;
  int ports = 1;
  std::string base = "cmo-v315b3-ln3";
  std::map<std::string, std::string> changes;
  std::map<std::string, std::string> additions;  // lines for a group, by its name

  [[nodiscard]] int top() const { return (1 << bits) - 1; }
  [[nodiscard]] size_t word_bytes() const { return bits == 10 && wire != Wire::Rgb ? 8 : 4; }
  [[nodiscard]] std::string text() const;
  // The sink's properties for this panel. The profile is written into `folder`.
  [[nodiscard]] std::string properties(const TempDir& folder) const;
  // R, G and B of a word, by the tables of docs/wire-format.md.
  [[nodiscard]] std::array<int, 3> levels_of(uint64_t word) const;
  // The picture in a refresh whose rows are `columns` words apart.
  [[nodiscard]] Image read(std::string_view refresh, int columns) const;
};

// A shipped panel at its own size.
Panel shipped(const std::string& name, int bits, Wire wire = Wire::Vesa);

// Each payload and mapping, on 1, 2 and 4 ports. `width` must be a multiple of 4.
std::vector<Panel> every_link(int width, int height, int bits);

}  // namespace lvds::test
