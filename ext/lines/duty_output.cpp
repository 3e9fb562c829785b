// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/lines/duty_output.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <thread>

#include "ext/fd.h"
#include "ext/sysfs.h"

namespace lvds::ext {
namespace {

// The share of `whole`, but not 0 for any light at all.
int64_t share(double percent, int64_t whole) {
  return percent <= 0 ? 0
                      : std::clamp<int64_t>(
                            std::llround(percent / 100 * static_cast<double>(whole)), 1, whole);
}

// An attribute that is written only when its value changes.
struct Setting {
  explicit Setting(const std::string& file) : path(file), value(read_number(file)) {
    Fd::open(path, O_WRONLY);  // so that a missing permission shows before the panel has power
  }
  void set(int64_t wanted, const std::string& cure = "") {
    if (wanted != value) write_attribute(path, wanted, cure);
    value = wanted;
  }
  std::string path;
  int64_t value;
};

// An output that is a folder in sysfs, which it locks against other sinks.
class SysfsOutput : public DutyOutput {
 public:
  SysfsOutput(const std::string& folder, Fd inherited)
      : lock_(inherited ? std::move(inherited) : Fd::open(folder, O_RDONLY | O_DIRECTORY)),
        folder_(folder) {
    lock_.lock(folder);
  }

  [[nodiscard]] bool was_lit() const override { return was_lit_; }
  [[nodiscard]] const Fd& descriptor() const override { return lock_; }

  [[nodiscard]] std::string identity() const override {
    std::error_code ignored;
    const std::filesystem::path real = std::filesystem::canonical(folder_, ignored);
    return real.parent_path().filename().string() + "-" + real.filename().string();
  }

 protected:
  bool was_lit_ = false;

 private:
  Fd lock_;
  std::string folder_;
};

std::string export_channel(const std::string& chip, int channel) {
  std::string folder = chip + "/pwm" + std::to_string(channel);
  if (access(folder.c_str(), F_OK) == 0) return folder;
  if (const int64_t count = read_number(chip + "/npwm"); channel >= count) {
    throw Error(ENOENT, chip + " has no channel " + std::to_string(channel) + ": it has " +
                            std::to_string(count) + ". Correct the board file.");
  }
  write_attribute(chip + "/export", channel,
                  "If a kernel driver has this channel, name its device under [backlight] in the "
                  "board file, not under [pwm].");
  // udev gives the new files their group a moment later.
  for (int tries = 0; tries < 50 && access((folder + "/enable").c_str(), W_OK) != 0; ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return folder;
}

// Inversion is done in the duty, because many PWM drivers have no polarity setting.
class Pwm : public SysfsOutput {
 public:
  Pwm(const std::string& folder, bool inverted, Fd inherited)
      : SysfsOutput(folder, std::move(inherited)),
        period_(folder + "/period"),
        high_(folder + "/duty_cycle"),
        enable_(folder + "/enable"),
        inverted_(inverted != (access((folder + "/polarity").c_str(), F_OK) == 0 &&
                               read_attribute(folder + "/polarity") == "inversed")) {
    was_lit_ = enable_.value != 0 && high_.value != (inverted_ ? period_.value : 0);
  }

  double set(double percent, double frequency_hz) override {
    // Going dark must not depend on a new period, and on an inverted PWM a longer one would flash.
    const bool keeps_period = percent <= 0 && enable_.value != 0 && period_.value > 0;
    const int64_t period = keeps_period ? period_.value : std::llround(1e9 / frequency_hz);
    const int64_t high = inverted_ ? period - share(percent, period) : share(percent, period);
    // The kernel refuses any state, even a passing one, whose duty is longer than its period.
    if (period < high_.value) high_.set(high);
    period_.set(period,
                "Give the board file a frequency-hz that this chip can make; on some chips, all "
                "channels must have the same.");
    high_.set(high);
    enable_.set(1);
    return percent;
  }

 private:
  Setting period_;
  Setting high_;
  Setting enable_;
  bool inverted_;
};

class Backlight : public SysfsOutput {
 public:
  Backlight(const std::string& folder, const BrightnessRules& rules, Fd inherited)
      : SysfsOutput(folder, std::move(inherited)),
        curve_(folder, rules),
        brightness_(folder + "/brightness"),
        power_(folder + "/bl_power"),
        earlier_(brightness_.value) {
    was_lit_ = power_.value == kOn && brightness_.value > 0;
  }

  ~Backlight() override {
    if (brightness_.value != 0) return;
    try {
      write_attribute(power_.path, kOff);  // a panel's driver may have switched it on meanwhile
      brightness_.set(earlier_);
    } catch (const Error&) {
      return;  // it stays dark
    }
  }
  Backlight(const Backlight&) = delete;
  Backlight& operator=(const Backlight&) = delete;

  // Both files, because on some drivers a brightness of 0 is only the dimmest level.
  double set(double percent, double /*frequency_hz*/) override {
    const int64_t level = curve_.level_for(percent);
    brightness_.set(level);
    power_.set(percent > 0 ? kOn : kOff);
    return percent > 0 ? curve_.percent_at(level) : 0;
  }

 private:
  static constexpr int kOn = 0;   // FB_BLANK_UNBLANK
  static constexpr int kOff = 4;  // FB_BLANK_POWERDOWN

  BrightnessCurve curve_;
  Setting brightness_;
  Setting power_;
  int64_t earlier_;
};

}  // namespace

std::unique_ptr<DutyOutput> open_pwm(const std::string& chip, int channel, bool inverted,
                                     Fd inherited) {
  const bool number = chip.find_first_not_of("0123456789") == std::string::npos;
  const std::string folder = find_entry("/sys/class/pwm", number ? "pwmchip" + chip : chip);
  return std::make_unique<Pwm>(export_channel(folder, channel), inverted, std::move(inherited));
}

std::unique_ptr<DutyOutput> open_backlight(const std::string& device, const BrightnessRules& rules,
                                           Fd inherited) {
  return std::make_unique<Backlight>(find_entry("/sys/class/backlight", device), rules,
                                     std::move(inherited));
}

}  // namespace lvds::ext
