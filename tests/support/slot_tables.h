// SPDX-License-Identifier: LGPL-2.1-or-later
// The LVDS mappings as the standards print them, slot by slot. The sink shares nothing with this.
#pragma once

#include <array>
#include <cstdint>
#include <sstream>
#include <string>

namespace lvds::test {

struct SlotTable {
  const char* mapping;
  int depth;
  const char* slots;  // lane after lane
};

inline constexpr std::array<SlotTable, 6> kSlotTables{{
    {"vesa", 6, "G0 R5 R4 R3 R2 R1 R0  B1 B0 G5 G4 G3 G2 G1  DE VS HS B5 B4 B3 B2"},
    {"jeida", 6, "G0 R5 R4 R3 R2 R1 R0  B1 B0 G5 G4 G3 G2 G1  DE VS HS B5 B4 B3 B2"},
    {"vesa", 8,
     "G0 R5 R4 R3 R2 R1 R0  B1 B0 G5 G4 G3 G2 G1  DE VS HS B5 B4 B3 B2  0 B7 B6 G7 G6 R7 R6"},
    {"jeida", 8,
     "G2 R7 R6 R5 R4 R3 R2  B3 B2 G7 G6 G5 G4 G3  DE VS HS B7 B6 B5 B4  0 B1 B0 G1 G0 R1 R0"},
    {"vesa", 10,
     "G0 R5 R4 R3 R2 R1 R0  B1 B0 G5 G4 G3 G2 G1  DE VS HS B5 B4 B3 B2  0 B7 B6 G7 G6 R7 R6 "
     "0 B9 B8 G9 G8 R9 R8"},
    {"jeida", 10,
     "G4 R9 R8 R7 R6 R5 R4  B5 B4 G9 G8 G7 G6 G5  DE VS HS B9 B8 B7 B6  0 B3 B2 G3 G2 R3 R2 "
     "0 B1 B0 G1 G0 R1 R0"},
}};

// The word of an active pixel, with HS and VS at 0. Slot 0 is the top bit of its lane.
inline uint64_t table_word(const SlotTable& table, const std::array<uint32_t, 3>& rgb) {
  std::istringstream names(table.slots);
  uint64_t word = 0;
  int index = 0;
  for (std::string name; names >> name; ++index) {
    const size_t colour = std::string("RGB").find(name[0]);
    const bool set = colour < 3 ? (rgb[colour] >> (name[1] - '0') & 1) != 0 : name == "DE";
    if (set) word |= uint64_t{1} << (index / 7 * 7 + 6 - index % 7);
  }
  return word;
}

// The x:R:G:B pixel that carries these levels: 10 bits a colour, or the top of 8.
inline uint32_t table_pixel(const SlotTable& table, const std::array<uint32_t, 3>& rgb) {
  const int width = table.depth == 10 ? 10 : 8;
  return (rgb[0] << 2 * width | rgb[1] << width | rgb[2]) << (width - table.depth);
}

}  // namespace lvds::test
