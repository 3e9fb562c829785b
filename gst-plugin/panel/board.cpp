// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/board.h"

#include <glib.h>

#include <cmath>

#include "ext/planes.h"
#include "panel/key_file.h"
#include "panel/text_file.h"

namespace lvds {
namespace {

constexpr int kVersion = 1;

bool has_gpio(Signal signal) { return is_wire(signal) && signal != Signal::Data; }

KeyFile::Schema schema() {
  std::vector<std::string> lines;
  for (const Signal signal : all_signals()) {
    if (has_gpio(signal)) lines.push_back(key_of(signal));
  }
  const std::vector<std::string> pwm{"chip", "channel", "inverted", "frequency-hz"};
  return {{"board", {"version", "description"}},
          {"link",
           {"clock-mhz", "clock-moves", "spread-percent", "wired-bits", "yuv-matrix", "refresh-hz",
            "port-order", "port-split", "lane-order", "inverted-lanes", "data-mirror", "drain-ms"}},
          {"power", {"vdd-rise-ms"}},
          {"gpio", lines},
          {"pwm", pwm},
          {"analog-pwm", pwm},
          {"backlight", {"device", "curve", "duty-percent"}}};
}

std::vector<int> permutation(const Entry& entry, int highest) {
  std::vector<int> order = entry.integers({0, static_cast<double>(highest)});
  for (size_t i = 0; i < order.size(); ++i) {
    if (!holds(order, static_cast<int>(i))) {
      throw entry.error(cat("give each number from 0 to ", order.size() - 1, " once."));
    }
  }
  return order;
}

void read_link(const KeyFile& file, Board& board) {
  const auto key = [&](const char* name) { return file.find("link", name); };
  if (const Entry* e = key("clock-mhz"))
    board.clock_hz = std::llround(e->number({0.001, 1000}) * 1e6);
  if (const Entry* e = key("clock-moves")) {
    board.clock_moves = e->boolean();
    if (board.clock_moves && board.clock_hz)
      throw e->error("clock-mhz fixes the clock. Keep one of the two.");
  }
  if (const Entry* e = key("spread-percent")) board.spread = e->number({0, 5}) / 100;
  if (const Entry* e = key("wired-bits"))
    board.wired_bits = e->choice<int>({{"6", 6}, {"8", 8}, {"10", 10}});
  if (const Entry* e = key("yuv-matrix"))
    board.plane_encoding =
        e->choice<std::string_view>({{"bt601", ext::kBt601}, {"bt709", ext::kBt709}});
  if (const Entry* e = key("refresh-hz")) board.refresh_hz = e->number({1, 500});
  if (const Entry* e = key("port-order")) board.link.port_order = permutation(*e, 3);
  if (const Entry* e = key("port-split")) {
    board.link.halves = e->choice<bool>({{"alternate", false}, {"halves", true}});
  }
  if (const Entry* e = key("lane-order")) board.link.lane_order = permutation(*e, 4);
  if (const Entry* e = key("inverted-lanes")) board.link.inverted_lanes = e->integers({0, 4});
  if (const Entry* e = key("data-mirror")) board.link.mirror = e->boolean();
  if (const Entry* e = key("drain-ms"))
    board.drain = Micros(std::llround(e->number({0, 500}) * 1000));
}

uint32_t read_address(const Entry& entry, const std::string& word) {
  const bool hex = lower(word).starts_with("0x");
  guint64 address = 0;
  if (g_ascii_string_to_unsigned(word.c_str() + (hex ? 2 : 0), hex ? 16 : 10, 0, G_MAXUINT32,
                                 &address, nullptr) == FALSE ||
      address % 4 != 0) {
    throw entry.error("give the register's address in bytes, a multiple of 4, such as 0x10.");
  }
  return static_cast<uint32_t>(address);
}

// "CHIP OFFSET", "NAME" or "DEVICE ADDRESS bit N", then "active-low" or "active-high" if wanted.
GpioWiring read_gpio(const Entry& entry) {
  std::vector<std::string> words = split(entry.value, " ,\"'");
  GpioWiring line;
  if (words.size() > 1 && lower(words.back()).starts_with("active")) {
    Entry polarity = entry;
    polarity.value = words.back();
    line.inverted = polarity.choice<bool>({{"active-high", false}, {"active-low", true}});
    words.pop_back();
  }
  if (words.size() == 2 && g_ascii_isdigit(words[1][0])) {
    Entry offset = entry;
    offset.value = words[1];
    line.chip = words[0];
    line.offset = offset.integer({0, 65535});
  } else if (words.size() == 4 && lower(words[2]) == "bit") {
    Entry bit = entry;
    bit.value = words[3];
    line.chip = words[0];
    line.address = read_address(entry, words[1]);
    line.offset = bit.integer({0, 31});
  } else if (words.size() == 1) {
    line.name = words[0];
  } else {
    throw entry.error(
        "give a chip and an offset (gpiochip0 17) or a line's name, or a register "
        "(/dev/xdma0_user 0x10 bit 3), and then active-low if the line is inverted.");
  }
  return line;
}

void read_lines(const KeyFile& file, Board& board) {
  for (const Signal signal : all_signals()) {
    const Entry* entry = file.find("gpio", key_of(signal));
    if (entry == nullptr) continue;
    const GpioWiring line = read_gpio(*entry);
    for (const Signal other : all_signals()) {
      const auto& taken = board.gpio[other];
      if (taken && taken->chip == line.chip && taken->offset == line.offset &&
          taken->name == line.name && taken->address == line.address) {
        throw entry->error(cat("this line is ", key_of(other), " too. Give each signal its own."));
      }
    }
    board.gpio[signal] = line;
  }
}

std::optional<PwmWiring> read_pwm(const KeyFile& file, const char* group) {
  if (!file.has(group)) return {};
  PwmWiring pwm;
  const Entry& chip = file.need(group, "chip");
  static_cast<void>(chip.words());
  pwm.chip = chip.value;
  pwm.channel = file.need(group, "channel").integer({0, 255});
  if (const Entry* e = file.find(group, "inverted")) pwm.inverted = e->boolean();
  if (const Entry* e = file.find(group, "frequency-hz")) pwm.frequency_hz = e->number({1, 1e6});
  return pwm;
}

}  // namespace

SignalSet Board::wired() const {
  SignalSet set;
  for (const Signal signal : all_signals()) set[signal] = gpio[signal].has_value();
  set[Signal::Duty] = pwm || !backlight_device.empty();
  set[Signal::PwmHz] = pwm.has_value();
  set[Signal::AnalogDuty] = analog_pwm.has_value();
  // With no enable line, a duty of 0 is what turns the backlight off.
  set[Signal::Backlight] = set[Signal::Backlight] || set[Signal::Duty] || !kernel_lamp.empty();
  return set;
}

Board parse_board(std::string_view bytes, const std::string& file) {
  const KeyFile keys(bytes, file, schema(), kVersion);
  Board board;
  board.file = file;
  board.text = bytes;
  if (const Entry* e = keys.find("power", "vdd-rise-ms"))
    board.vdd_rise = Micros(std::llround(e->number({0, 1000}) * 1000));
  read_link(keys, board);
  read_lines(keys, board);
  board.pwm = read_pwm(keys, "pwm");
  board.analog_pwm = read_pwm(keys, "analog-pwm");
  if (const Entry* e = keys.find("backlight", "device")) {
    static_cast<void>(e->words());
    if (board.pwm) throw e->error("[pwm] dims the backlight too. Keep one of the two.");
    board.backlight_device = e->value;
  }
  if (const Entry* e = keys.find("backlight", "curve")) {
    using enum ext::CurveKind;
    board.curve =
        e->choice<ext::CurveKind>({{"auto", Auto}, {"linear", Linear}, {"cie1931", Cie1931}});
    if (board.backlight_device.empty())
      throw e->error("only a backlight device has a curve. Add device, or remove this.");
  }
  if (const Entry* e = keys.find("backlight", "duty-percent")) {
    board.duty_percent = e->range({0.01, 100});
    if (board.duty_percent->max == kUnlimited) throw e->error("give a maximum too.");
  }
  return board;
}

Board load_board(const std::string& path) {
  return path.empty() ? Board{} : parse_board(read_small_file(path, "board file"), path);
}

void check_board(const Board& board, const Profile& profile, const Link& link) {
  const auto error = [&](const auto&... cause) {
    return settings_error(board.file, ": ", cause...);
  };
  const SignalSet has = profile.signals();
  const SignalSet wired = board.wired();
  for (const Signal signal : all_signals()) {
    if (wired[signal] && !has[signal]) {
      throw error(profile.name, " has no ", key_of(signal),
                  " input. Remove it from the board file, or choose the panel that has it.");
    }
  }
  const LinkWiring& wiring = board.link;
  if (!wiring.port_order.empty() && std::ssize(wiring.port_order) != profile.ports) {
    throw error("port-order must list the ", profile.ports, " ports of ", profile.name, ".");
  }
  if (profile.rsds && wiring.moves_bits()) {
    throw error("an RSDS link has no lanes. Remove lane-order, inverted-lanes and data-mirror.");
  }
  for (size_t lane = 0; lane < wiring.lane_order.size(); ++lane) {
    if (static_cast<int>(lane) < link.lanes() && wiring.lane_order[lane] >= link.lanes()) {
      throw error("lane-order uses lane ", wiring.lane_order[lane], ", but at ", link.depth,
                  " bits the lanes are 0 to ", link.lanes() - 1, ". Change it, or bit-depth.");
    }
  }
  if (!board.pwm || !board.pwm->frequency_hz) return;
  for (const Band& band : profile.bands) {
    if (band.pwm_hz) {
      throw error("the PWM frequency of ", profile.name,
                  " follows its refresh rate. Remove frequency-hz from [pwm].");
    }
  }
}

Profile on_board(Profile profile, const Board& board) {
  PowerRules& power = profile.power;
  // Where the rise is not known, the data must also be in time for a supply that rises at once.
  if (const auto latest = power.vdd_to_data.max) {
    const Micros rails = power.rail_gap * static_cast<int>(power.rails.size() - 1);
    const Micros needed = std::max({power.vdd_to_data.min, power.vdd_to_pins, rails});
    power.vdd_rise = std::min(power.vdd_rise, (*latest - needed) / 2);
  }
  power.vdd_rise = board.vdd_rise.value_or(power.vdd_rise);
  // The typical figure always stays, as some datasheets give no other.
  const auto keep_margin = [&](Range& range) {
    range.min = std::max(range.min, std::min(range.typical, range.min / (1 - board.spread)));
    range.max = std::min(range.max, std::max(range.typical, range.max / (1 + board.spread)));
  };
  keep_margin(profile.timing.clock_hz);
  keep_margin(profile.timing.line_hz);
  for (Band& band : profile.bands) keep_margin(band.rate_hz);
  if (!board.duty_percent) return profile;
  Range& duty = profile.backlight.duty_percent;
  if (profile.backlight.own_driver &&
      !(duty.contains(board.duty_percent->min) && duty.contains(board.duty_percent->max))) {
    throw settings_error(board.file, ": the backlight driver of ", profile.name, " takes ",
                         duty.text(), " percent. Keep duty-percent within that.");
  }
  duty = *board.duty_percent;
  return profile;
}

}  // namespace lvds
