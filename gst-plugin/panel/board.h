// SPDX-License-Identifier: LGPL-2.1-or-later
// How a board is wired to its panel. docs/boards.md describes the file that it comes from.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ext/lines/brightness_curve.h"
#include "panel/link.h"
#include "panel/profile.h"

namespace lvds {

// A line by chip and offset, or by its name where `chip` is empty. With an `address` it is bit
// `offset` of that register, and `chip` is the device to map.
struct GpioWiring {
  std::string chip;
  int offset = 0;
  std::string name;
  bool inverted = false;  // the panel's pin is high when the GPIO is low
  std::optional<uint32_t> address;

  bool operator==(const GpioWiring&) const = default;
};

struct PwmWiring {
  std::string chip;
  int channel = 0;
  bool inverted = false;
  std::optional<double> frequency_hz;
};

// Where the hardware differs from the standard order of ports, lanes and slots.
struct LinkWiring {
  std::vector<int> port_order;  // word i of a clock is for the panel's port port_order[i]
  bool halves = false;          // ports carry runs of the line, not alternate pixels
  std::vector<int> lane_order;  // lane i of a word carries the panel's lane lane_order[i]
  std::vector<int> inverted_lanes;
  bool mirror = false;

  [[nodiscard]] bool moves_pixels() const { return halves || !port_order.empty(); }
  [[nodiscard]] bool moves_bits() const {
    return mirror || !lane_order.empty() || !inverted_lanes.empty();
  }
};

struct Board {
  std::string file;
  std::string text;  // its bytes, for the guardian
  std::optional<int64_t> clock_hz;
  std::optional<double> refresh_hz;
  bool clock_moves = false;
  double spread = 0;   // how far spread spectrum moves the clock either way, as a fraction
  int wired_bits = 0;  // of each colour on an RGB bus; 0 for all
  std::string_view plane_encoding;  // of planes that cannot be told one; empty if not known
  std::optional<Micros> vdd_rise;
  LinkWiring link;
  Micros drain{0};  // how long the device goes on sending after it has taken the last byte
  PerSignal<std::optional<GpioWiring>> gpio;
  std::optional<PwmWiring> pwm;
  std::optional<PwmWiring> analog_pwm;
  std::string backlight_device;
  ext::CurveKind curve = ext::CurveKind::Auto;
  std::string kernel_lamp;  // not from the file: a lamp that is borrowed from the panel's driver
  std::optional<Range> duty_percent;

  // The signals that the board can drive or read.
  [[nodiscard]] SignalSet wired() const;
};

Board parse_board(std::string_view bytes, const std::string& file);

// An empty path gives a board with nothing wired.
Board load_board(const std::string& path);

// Throws where the board names what the panel or the link does not have.
void check_board(const Board& board, const Profile& profile, const Link& link);

// The profile with the limits that are the board's to set.
Profile on_board(Profile profile, const Board& board);

}  // namespace lvds
