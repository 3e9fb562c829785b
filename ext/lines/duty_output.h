// The two ways to set a backlight's duty: a sysfs PWM channel, and a backlight-class device.
#pragma once

#include <memory>
#include <string>

namespace lvds::ext {

class DutyOutput {
 public:
  virtual ~DutyOutput() = default;

  // Whether it was giving light when it was opened.
  [[nodiscard]] virtual bool was_lit() const = 0;
  // The same for the same output in every process.
  [[nodiscard]] virtual std::string identity() const = 0;
  // Any duty above 0 gives some light.
  virtual void set(double percent, double frequency_hz) = 0;
};

// `chip` is a name under /sys/class/pwm, or a path. The channel is exported if it is not yet, and
// stays so afterwards: a released PWM may float, or rest at the level that means full brightness.
std::unique_ptr<DutyOutput> open_pwm(const std::string& chip, int channel, bool inverted);

// `device` is a name under /sys/class/backlight, or a path. Its driver sets the frequency.
std::unique_ptr<DutyOutput> open_backlight(const std::string& device);

}  // namespace lvds::ext
