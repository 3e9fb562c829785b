// SPDX-License-Identifier: LGPL-2.1-or-later
// The wiring of a board file that is accepted loses no pixel and no bit.
#include "tests/fuzz/panels.h"
#include "tests/fuzz/target.h"
#include "wire/lane_bits.h"

void lvds::fuzz::read(std::string_view bytes) {
  const Board board = parse_board(bytes, "input");
  const Profile& profile = lvds_panel();
  const Link link{.depth = 8};
  check_board(board, on_board(profile, board), link);

  std::vector<int> order = pixel_order(profile.width, profile.ports, board.link);
  std::sort(order.begin(), order.end());
  for (size_t x = 0; x < order.size(); ++x)
    require(order[x] == static_cast<int>(x), "each pixel is sent once");
  const uint32_t word = 0x04716E85;
  uint32_t wired = 0;
  uint32_t back = 0;
  lane_wiring(link, board.link, false).apply(&word, 1, &wired);
  lane_wiring(link, board.link, true).apply(&wired, 1, &back);
  require(back == word, "the wiring can be undone");
}
