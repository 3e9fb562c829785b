// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses the mode for each video among those that both the panel and the device take.
#pragma once

#include "panel/mode_choice.h"
#include "scanout/open_panel.h"
#include "wire/driver_timing.h"

namespace lvds {

class ModeChooser {
 public:
  // Throws where a pinned refresh rate or clock is outside the panel's limits.
  ModeChooser(const OpenPanel& panel, Warn warn);

  // An `fps` of 0 is video with no fixed rate.
  // A rate that is found `in_mid_stream` changes the mode only where no one would notice. Until a
  // mode has been chosen `for_picture`, no choice binds the next.
  DeviceMode choose(double fps, bool in_mid_stream, bool for_picture);
  DeviceMode last_or_default() { return choose(last_fps_, in_mid_stream_, true); }
  // From any thread: the device was measured to run `mode` at another period than it says.
  void report_period(const Mode& mode, double period_ns);

 private:
  [[nodiscard]] ClockChoice clock_choice() const;
  [[nodiscard]] Mode ideal(double fps) const;
  [[nodiscard]] DeviceMode best_for(double fps) const;
  [[nodiscard]] std::optional<DeviceMode> running() const;
  [[nodiscard]] bool is_final(bool in_mid_stream) const;
  [[nodiscard]] DeviceMode among_own_modes(double fps) const;
  [[nodiscard]] DeviceMode use_own_mode(double fps) const;

  const OpenPanel& panel_;
  Warn warn_;
  double pinned_hz_ = 0;
  std::optional<DeviceMode> last_;
  double last_fps_ = 0;
  bool in_mid_stream_ = false;
  bool in_use_ = false;
  std::atomic<bool> distrusted_ =
      false;  // only the driver's own modes have the clock that they say
  bool fell_back_ = false;
};

}  // namespace lvds
