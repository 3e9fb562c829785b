// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/source/amlogic.h"

#include <algorithm>

namespace lvds {
namespace {

using Cells = std::vector<uint32_t>;

// Empty where it is absent and need not be there.
Cells cells_of(const TreeNode& node, const char* name, size_t least, bool needed,
               const DescribedPanel& panel) {
  Cells cells = node.cells(name);
  if (cells.size() < least && (needed || node.has(name)))
    throw panel.error(cat(name, " must have ", least, " numbers. Give them with no macros."));
  return cells;
}

// The driver keeps the sync and the back porch, and gives the front porch the rest.
DescribedAxis read_axis(size_t axis, const Cells& basic, const Cells& timing, const Cells& range,
                        DescribedPanel& panel) {
  const double active = basic[axis];
  const double total = basic[2 + axis];
  const double sync = timing[3 * axis];
  DescribedAxis read =
      panel.axis_of(active, total - active - sync - timing[3 * axis + 1], sync, total);
  read.sync_high = timing[3 * axis + 2] != 0;
  if (range.empty()) return read;
  read.front.min =
      std::clamp(read.front.typical + range[2 * axis] - total, 0.0, read.front.typical);
  read.front.max += std::max(0.0, range[2 * axis + 1] - total);
  return read;
}

// Each step is a kind, a line, a level and the wait after it in ms. Kind 2 is the link.
void read_delays(const TreeNode& node, DescribedPanel& panel) {
  constexpr uint32_t kLink = 2;
  constexpr uint32_t kEnd = 0xFF;
  const Cells on = node.cells("power_on_step");
  double before_link = 0;
  for (size_t at = 0; at + 3 < on.size() && on[at] != kEnd; at += 4) {
    if (on[at] == kLink && before_link > 0) panel.power["vdd-to-data-ms"] = cat(before_link);
    if (on[at] == kLink) break;
    before_link += on[at + 3];
  }
  const Cells off = node.cells("power_off_step");
  double last = 0;
  for (size_t at = 0; at + 3 < off.size() && off[at] != kEnd; at += 4)
    last = off[at] != kLink ? off[at + 3] : 0;
  // A shorter wait than the default is only how long the driver blocks, and not the panel's limit.
  if (last * 1000 > static_cast<double>(PowerRules().off_time.count()))
    panel.power["off-time-ms"] = cat(last);
}

void read_link(const Cells& link, DescribedPanel& panel) {
  panel.mapping.state(link[0] == 0 ? Mapping::Jeida : Mapping::Vesa);
  panel.ports.state(link[1] != 0 ? 2 : 1);
  if (std::any_of(link.begin() + 2, link.end(), [](uint32_t swap) { return swap != 0; })) {
    panel.notes.emplace_back(
        "lvds_attr exchanges pairs, ports or lanes: for lane words, match that under [link] in the "
        "board file.");
  }
}

}  // namespace

void read_amlogic(const TreeNode& node, DescribedPanel& panel) {
  const Cells basic = cells_of(node, "basic_setting", 5, true, panel);
  const Cells timing = cells_of(node, "lcd_timing", 6, true, panel);
  const Cells range = cells_of(node, "range_setting", 6, false, panel);
  const Cells clock = cells_of(node, "clk_attr", 4, false, panel);
  const Cells link = cells_of(node, "lvds_attr", 2, false, panel);
  panel.h = read_axis(0, basic, timing, range, panel);
  panel.v = read_axis(1, basic, timing, range, panel);
  // A small figure is the refresh rate, and 0 is 60 Hz.
  double hz = clock.empty() || clock[3] == 0 ? 60 : clock[3];
  if (hz < 200) hz *= panel.h.total() * panel.v.total();
  panel.clock_hz = Range::exactly(hz);
  if (!range.empty() && range[4] > 0)
    panel.clock_hz = {std::min<double>(hz, range[4]), hz, std::max<double>(hz, range[5])};
  panel.bits.state(static_cast<int>(std::min(basic[4], 99U)));
  // Most nodes have only the shape there, such as 16 and 9.
  if (basic.size() >= 7 && basic[5] > 32) {
    panel.width_mm = basic[5];
    panel.height_mm = basic[6];
  }
  read_delays(node, panel);
  if (const std::string name = node.string("interface"); !name.empty() && name != "lvds") {
    panel.has_interface(name);
  } else if (!link.empty()) {
    read_link(link, panel);
  }
}

}  // namespace lvds
