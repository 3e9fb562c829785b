// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/lane_bits.h"

namespace lvds {

int colour_position(Mapping mapping, int depth, int channel, int bit) {
  // VESA puts the low six bits on lanes 0 to 2, and then goes up in pairs. JEIDA puts the top six
  // there, and goes down.
  const int base = mapping == Mapping::Jeida ? depth - 6 : 0;
  if (bit >= base && bit < base + 6) return 6 * channel + bit - base;
  const int pair = mapping == Mapping::Jeida ? (base - 1 - bit) / 2 : (bit - 6) / 2;
  return 7 * (3 + pair) + 2 * channel + bit % 2;
}

uint64_t colour_bits(const Link& link) {
  uint64_t bits = 0;
  for (int i = 0; i < 3 * link.depth; ++i) {
    bits |= uint64_t{1} << colour_position(link.mapping, link.depth, i % 3, i / 3);
  }
  return bits;
}

BitShuffle lane_wiring(const Link& link, const LinkWiring& wiring, bool undo) {
  BitShuffle shuffle(link.word_bytes(), link.word_bytes());
  for (int lane = 0; lane < link.lanes(); ++lane) {
    const int panel_lane = lane < std::ssize(wiring.lane_order) ? wiring.lane_order[lane] : lane;
    for (int bit = 0; bit < 7; ++bit) {
      int from = 7 * panel_lane + bit;
      int to = 7 * lane + (wiring.mirror ? 6 - bit : bit);
      if (undo) std::swap(from, to);
      shuffle.copy_bit(from, to);
      if (holds(wiring.inverted_lanes, lane)) shuffle.invert(uint64_t{1} << to);
    }
  }
  return shuffle;
}

std::vector<int> pixel_order(int width, int ports, const LinkWiring& wiring) {
  std::vector<int> order;
  for (int word = 0; word < width && wiring.moves_pixels(); ++word) {
    const int clock = word / ports;
    const int port = wiring.port_order.empty() ? word % ports : wiring.port_order[word % ports];
    order.push_back(wiring.halves ? port * (width / ports) + clock : clock * ports + port);
  }
  return order;
}

}  // namespace lvds
