// SPDX-License-Identifier: LGPL-2.1-or-later
// The guest's GPIO lines and PWMs, and the kernel's own trace of what happens to them.
#pragma once

#include "tests/guests/virtual/player.h"
#include "tests/support/signals.h"

namespace lvds::test {

// In the board files that gpio_keys() writes, a signal's number is its offset on gpiochip0.
constexpr int line_of(Signal signal) { return static_cast<int>(signal); }
std::string gpio_keys(const std::vector<Signal>& signals);
// Returns "board=PATH ".
std::string board_with(const TempDir& folder, const std::string& keys);

bool is_high(int line);
bool is_high(Signal signal);
// The level that a line has while no one drives it.
void pull(int line, bool high);
// From now on each line keeps its level when its user dies, as on most SoCs.
void hold_lines();
// Every line low, every PWM unexported, and no record of an earlier power-off.
void reset_lines();

// The PWM chips are numbered by their first channel.
inline constexpr const char* kPwm = "/sys/class/pwm/pwmchip0/pwm0/";
inline constexpr const char* kPwmKeys = "[pwm]\nchip = pwmchip0\nchannel = 0\n";
int64_t attribute(const std::string& path);
// The share of its period for which a PWM is high, in percent.
double high_percent(const std::string& pwm = kPwm);

class KernelTrace {
 public:
  struct Event {
    double ms;
    std::string text;
  };

  // Starts an empty trace.
  KernelTrace();

  // The events of this name so far.
  [[nodiscard]] static std::vector<Event> events(const std::string& name);
  // Where gpio_value gave the line a new level.
  [[nodiscard]] std::vector<Change> edges(int line) const;
  // When a line went high and low again. It must have done each just once after `since_ms`.
  [[nodiscard]] std::pair<double, double> pulse(int line, double since_ms = 0) const;
  [[nodiscard]] std::pair<double, double> pulse(Signal signal, double since_ms = 0) const {
    return pulse(line_of(signal), since_ms);
  }
  // Each state that pwm_apply gave a PWM, as high_percent().
  [[nodiscard]] static std::vector<Change> duties();

 private:
  std::vector<bool> first_;
};

}  // namespace lvds::test
