// SPDX-License-Identifier: LGPL-2.1-or-later
// The two ways to set a backlight's duty: a sysfs PWM channel, and a backlight-class device.
#pragma once

#include <memory>
#include <string>

#include "ext/fd.h"
#include "ext/lines/brightness_curve.h"

namespace lvds::ext {

class DutyOutput {
 public:
  virtual ~DutyOutput() = default;

  // Whether it was giving light when it was opened.
  [[nodiscard]] virtual bool was_lit() const = 0;
  // The same for the same output in every process.
  [[nodiscard]] virtual std::string identity() const = 0;
  // It carries the claim on the output: another process that inherits it can open the same one.
  [[nodiscard]] virtual const Fd& descriptor() const = 0;
  // Any duty above 0 gives some light. Returns the duty that the output really has.
  virtual double set(double percent, double frequency_hz) = 0;
};

// `chip` is a name under /sys/class/pwm, or a path. The channel is exported if it is not yet, and
// stays so afterwards: a released PWM may float, or rest at the level that means full brightness.
std::unique_ptr<DutyOutput> open_pwm(const std::string& chip, int channel, bool inverted,
                                     Fd inherited);

// `device` is a name under /sys/class/backlight, or a path. Its driver sets the frequency.
// It is left switched off, at the brightness that it had, so that its next user is not in the dark.
std::unique_ptr<DutyOutput> open_backlight(const std::string& device, const BrightnessRules& rules,
                                           Fd inherited);

}  // namespace lvds::ext
