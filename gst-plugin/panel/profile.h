// SPDX-License-Identifier: LGPL-2.1-or-later
// All that the sink knows of a panel. docs/profiles.md describes the file that it comes from.
#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "panel/range.h"
#include "panel/signals.h"

namespace lvds {

using Micros = std::chrono::microseconds;

enum class Mapping { Auto, Vesa, Jeida };
enum class SyncUse { Pulse, Ignored, Low };

// The level to send, 0 to 255, for a step [from][to]. Point i stands for level 255 i / 16.
inline constexpr size_t kTablePoints = 17;
using OverdriveTable = std::array<std::array<double, kTablePoints>, kTablePoints>;

// A range of refresh rates with its own limits and settings.
struct Band {
  std::string name;
  Range rate_hz;
  Range v_total;
  std::optional<bool> odsel;
  std::optional<Range> pwm_hz;
  std::optional<OverdriveTable> overdrive;
  bool overdrive_measured = false;
};

// The parts of one axis's blanking. Where the total is not the typical one, the back porch makes up
// the difference as far as its limits go, then the front porch, and then the sync.
struct PorchLimits {
  Range front;
  Range sync;
  Range back;
};

// Horizontal figures are in clocks of one port.
struct TimingLimits {
  Range clock_hz;
  Range h_total;
  Range line_hz;
  PorchLimits h_porches;
  PorchLimits v_porches;
};

struct DelayLimits {
  Micros min{0};
  std::optional<Micros> max;
};

// The defaults are common among TV panels, and long enough for most others.
struct PowerRules {
  std::vector<Signal> rails{Signal::Vdd};  // in the order that they rise
  Micros rail_gap{0};
  // The longest that VDD may take to reach 90%. The next two delays count from there.
  Micros vdd_rise{10'000};
  Micros vdd_to_pins{0};
  DelayLimits vdd_to_data{Micros(10'000), Micros(50'000)};
  Micros data_to_backlight{1'000'000};
  std::optional<Micros> vdd_to_backlight_max;
  Micros backlight_to_data_off{200'000};
  DelayLimits data_off_to_vdd_off{Micros(0), Micros(50'000)};
  Micros off_time{1'000'000};
};

struct DeepDimmingRules {
  double under_percent = 0;
  Micros warm_up{0};
  Micros longest{0};
  double recovery_factor = 0;
};

struct BacklightRules {
  bool own_driver = false;  // else the duty range is a default that the board file may replace
  Range duty_percent{1, 100, 100};
  std::optional<double> watts;
  std::optional<Micros> inverter_to_lamp;  // set where the inverter has a supply of its own
  Micros lamp_off_time{0};
  Micros full_duty_time{0};
  std::optional<DelayLimits> status_restart;
  std::optional<DeepDimmingRules> deep_dimming;
  bool analog_input = false;
};

// CIE 1931 x and y of red, green, blue and white.
using Chromaticities = std::array<std::array<double, 2>, 4>;

struct Optics {
  double gamma = 2.2;
  std::vector<double> grey_curve;  // luminance at 17 evenly spaced levels, or empty
  int top_level = 1023;            // at 10 bits; the levels above it look the same
  bool own_overdrive = false;
  std::optional<double> grey_to_grey_ms;
  std::optional<Chromaticities> colours;  // where the profile has all four
};

// A pulse on an RSDS control line, in clocks from the first pixel of a line.
struct Pulse {
  int start = 0;
  int width = 0;
};

struct RsdsTiming {
  Pulse sth;
  Pulse tp1;
  Pulse ckv;
  Pulse oe;
  Pulse stv;
  int pol_toggle = 0;
  bool oe_high = true;

  int min_tp1_clocks = 0;
  int min_data_to_tp1_clocks = 0;
  int min_tp1_to_sth_clocks = 0;
  double min_pol_setup_us = 0;
  double min_pol_hold_us = 0;
  double min_ckv_pulse_us = 0;
  double min_oe_us = 0;
  double min_stv_setup_us = 0;
  double min_stv_hold_us = 0;
};

// A line of the profile, or a default that stands in for one, as `lvds-panel show` prints it.
struct StatedValue {
  std::string group;
  std::string key;
  std::string value;
  std::string mark;
  int line = 0;  // 0 for a default, or a value that is derived from others
};

struct Profile {
  std::string name;
  std::string description;
  int width = 0;
  int height = 0;
  double width_mm = 0;
  double height_mm = 0;
  bool size_assumed = false;  // it then says nothing of the pixels' shape

  int ports = 1;
  std::vector<int> depths;
  std::vector<Mapping> mappings;  // the first is what the panel takes with its select pin open
  SyncUse sync = SyncUse::Ignored;
  bool hsync_high = false;
  bool vsync_high = false;
  std::optional<RsdsTiming> rsds;

  TimingLimits timing;
  std::vector<Band> bands;  // the first is the default
  // The level that turns each option on: JEIDA, 10 bits, OPC, aging, the no-signal pattern.
  PerSignal<std::optional<bool>> pin_on_level;
  PowerRules power;
  BacklightRules backlight;
  Optics optics;
  std::vector<StatedValue> stated;
  std::vector<std::string> warnings;  // of figures that are allowed, and likely wrong

  // False for a panel of which only the driver's modes are known.
  [[nodiscard]] bool has_limits() const { return timing.clock_hz.max != kUnlimited; }
  [[nodiscard]] SignalSet signals() const;
  // Width over height of a pixel; 1 where the size in mm is missing, assumed or cannot be right.
  [[nodiscard]] double pixel_aspect() const;
};

inline constexpr int kMaxPanelSide = 8192;

// Of a size that a driver, a tree or an EDID gives: it would make the pixels oblong, which only
// those of small panels, such as 800x480 and 1024x600, really are.
bool is_doubtful_size(double width, double height, double width_mm, double height_mm);

// `file` names the text in errors, and gives the profile its name.
Profile parse_profile(std::string_view bytes, const std::string& file);

}  // namespace lvds
