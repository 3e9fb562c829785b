// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/fpga/serial.h"

#include <fstream>

#include "panel/text_file.h"

namespace lvds::test {

std::vector<std::string> transmit(const Shell& shell, const SlotTable& table, int ports,
                                  const std::string& plusargs) {
  const size_t lanes = static_cast<size_t>(ports) * table.depth / 2;
  CHECK_EQ(shell.ok(cat("iverilog -g2001 -Wall -o bench -Pbench.LANES=", table.depth / 2,
                        " -Pbench.PORTS=", ports,
                        " $LVDS_SOURCE_DIR/docs/examples/verilog/{lvds_tx,bench}.v 2>&1\n"
                        "vvp -n bench +capture=the.bin +bits=bits.txt ",
                        plusargs, " >log")),
           "");
  std::vector<std::string> cycles;
  std::ifstream bits(shell.path("bits.txt"));
  size_t slot = 0;
  for (std::string clock, wires; bits >> clock >> wires; slot = (slot + 1) % 7) {
    if (slot == 0) cycles.emplace_back(7 * lanes, '?');
    CHECK_EQ(clock[0], "1100011"[slot]);
    for (size_t lane = 0; lane < lanes; ++lane)
      cycles.back()[7 * lane + slot] = wires.at(lanes - 1 - lane);
  }
  CHECK_EQ(slot, 0);
  return cycles;
}

void check_serial(const std::vector<std::string>& cycles, const SlotTable& table, int ports,
                  const Axis& h, const Axis& v, bool pulse, const std::vector<Rgb>& picture) {
  const std::vector<std::string> slots = split(table.slots, " ");
  CHECK_EQ(cycles.size(), h.total() * v.total());
  for (int cycle = 0; cycle < std::ssize(cycles); ++cycle) {
    const int x = cycle % h.total();
    const int y = cycle / h.total();
    const bool active = x < h.active && y < v.active;
    std::string expected;
    for (int port = 0; port < ports; ++port) {
      const Rgb rgb = active ? picture.at((y * h.active + x) * ports + port) : Rgb{};
      for (const std::string& name : slots) {
        const size_t colour = std::string_view("RGB").find(name[0]);
        const bool high = colour < 3 ? (rgb[colour] >> (name[1] - '0') & 1) != 0
                                     : (name == "DE" && active) ||
                                           (name == "HS" && pulse && !h.in_sync(x)) ||
                                           (name == "VS" && pulse && !v.in_sync(y));
        expected += high ? '1' : '0';
      }
    }
    if (cycles[cycle] != expected) {
      fail_at(__FILE__, __LINE__,
              cat("clock ", x, " of line ", y, " is ", cycles[cycle], ", not ", expected));
    }
  }
}

}  // namespace lvds::test
