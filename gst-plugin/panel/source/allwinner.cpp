// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/source/allwinner.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

constexpr uint32_t kLvdsInterface = 3;

// Several keys were renamed between the A10's driver and the later ones.
std::optional<uint32_t> either(const AllwinnerKeys& keys, const std::string& name,
                               const std::string& older) {
  const std::optional<uint32_t> value = keys(name);
  return value ? value : keys(older);
}

double need(const AllwinnerKeys& keys, const std::string& name, const DescribedPanel& panel) {
  const uint32_t value = keys(name).value_or(0);
  if (value == 0) throw panel.error(cat(name, " is missing or 0. Give it as a number."));
  return value;
}

DescribedAxis read_axis(const AllwinnerKeys& keys, char letter, DescribedPanel& panel) {
  const double active = need(keys, letter == 'h' ? "lcd_x" : "lcd_y", panel);
  double total = need(keys, cat("lcd_", letter, 't'), panel);
  if (letter == 'v' && total >= 2 * active)
    total = std::floor(total / 2);  // the A10 and A20 count half lines
  const double sync = std::max(
      1U, either(keys, cat("lcd_", letter, "spw"), cat("lcd_hv_", letter, "spw")).value_or(0));
  // This back porch holds the sync.
  const std::string back_key = cat("lcd_", letter, "bp");
  const std::optional<uint32_t> back = keys(back_key);
  if (!back)
    panel.notes.push_back(cat("There is no ", back_key, ", so half of the blanking is assumed."));
  const double front =
      total - active - std::max(sync, back ? *back : std::floor((total - active) / 2));
  if (front < 0)
    panel.notes.push_back(cat(back_key, " is longer than the blanking, and was shortened."));
  return panel.axis_of(active, std::max(0.0, front), sync, total);
}

}  // namespace

void read_allwinner(const AllwinnerKeys& keys, DescribedPanel& panel) {
  panel.h = read_axis(keys, 'h', panel);
  panel.v = read_axis(keys, 'v', panel);
  panel.clock_hz = Range::exactly(need(keys, "lcd_dclk_freq", panel) * 1e6);
  panel.width_mm = keys("lcd_width").value_or(0);
  panel.height_mm = keys("lcd_height").value_or(0);
  if (const uint32_t interface = keys("lcd_if").value_or(kLvdsInterface);
      interface != kLvdsInterface) {
    panel.notes.push_back(
        cat("lcd_if is ", interface, ", not the 3 of LVDS, so the lcd_lvds keys do not count."));
    if (interface == 4 || interface == 5) panel.has_interface(interface == 4 ? "MIPI DSI" : "eDP");
    if (keys("lcd_frm").value_or(0) != 0) panel.bits.state(6);  // it dithers to 6 bits
    return;
  }
  if (const auto dual = either(keys, "lcd_lvds_if", "lcd_lvds_ch"))
    panel.ports.state(*dual == 1 ? 2 : 1);
  if (const auto narrow = either(keys, "lcd_lvds_colordepth", "lcd_lvds_bitwidth")) {
    panel.bits.state(*narrow == 1 ? 6 : 8);
  }
  if (const auto jeida = keys("lcd_lvds_mode")) {
    panel.mapping.state(*jeida == 1 ? Mapping::Jeida : Mapping::Vesa);
  }
  if (either(keys, "lcd_lvds_io_polarity", "lcd_lvds_io_cross").value_or(0) != 0) {
    panel.notes.emplace_back(
        "The pairs are crossed: for lane words, see inverted-lanes in the board file.");
  }
}

}  // namespace lvds
