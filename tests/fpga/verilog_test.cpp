// SPDX-License-Identifier: LGPL-2.1-or-later
// The reference transmitter in Icarus Verilog: captures in, serial bits against the slot tables.
#include <random>

#include "tests/fpga/serial.h"

namespace lvds::test {
namespace {

constexpr int kWidth = 32;
constexpr int kHeight = 6;

}  // namespace

LVDS_TEST(every_mapping_and_port_count_leaves_in_the_tables_order) {
  const Shell shell;
  std::mt19937 random(1);
  int ports = 1;
  for (const SlotTable& table : kSlotTables) {
    context(cat(table.mapping, table.depth, " on ", ports));
    std::vector<Rgb> picture(size_t{kWidth} * kHeight);
    std::vector<uint32_t> pixels;
    for (Rgb& rgb : picture) {
      for (uint32_t& level : rgb) level = random() % (1U << table.depth);
      // Six bits repeat, as they do when white is 255.
      const uint32_t pixel = table_pixel(table, rgb);
      pixels.push_back(table.depth == 6 ? pixel | (pixel >> 6 & 0x030303) : pixel);
    }
    shell.write("frame.raw", {reinterpret_cast<const char*>(pixels.data()), 4 * pixels.size()});
    shell.write("small.panel", small_profile(kWidth, kHeight, ports));
    shell.ok(
        cat("gst-launch-1.0 filesrc location=frame.raw ! rawvideoparse width=32 height=6 "
            "framerate=60/1 format=",
            table.depth == 10 ? "bgr10a2-le" : "bgrx",
            " ! lvdssink sync=false dither=none panel=small.panel "
            "device=the.bin mapping=",
            table.mapping, " bit-depth=", table.depth));
    const Axis h{kWidth / ports, 2, 3, 11};
    check_serial(transmit(shell, table, ports), table, ports, h, {kHeight, 1, 2, 5}, true, picture);
    ports = ports == 4 ? 1 : 2 * ports;
  }
}

LVDS_TEST(a_late_word_is_reported_and_none_is_lost) {
  const Shell shell;
  const SlotTable& table = kSlotTables[2];
  shell.write("small.panel", small_profile(kWidth, kHeight));
  shell.ok("lvds-panel pattern bars panel=small.panel bit-depth=8 device=the.bin");
  const std::vector<std::string> steady = transmit(shell, table, 1);
  CHECK(shell.read("log").find("underrun") == std::string::npos);
  std::vector<std::string> stalled = transmit(shell, table, 1, "+stall=5");
  CHECK_HAS(shell.read("log"), "underrun");
  // One clock of blanking: DE and the colours low, and the syncs in slots 1 and 2 of lane 2 at
  // rest.
  CHECK_EQ(stalled.at(5),
           "0000000"
           "0000000"
           "0110000"
           "0000000");
  stalled.erase(stalled.begin() + 5);
  CHECK(stalled == steady);
}

}  // namespace lvds::test
