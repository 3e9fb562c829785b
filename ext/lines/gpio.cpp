// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/lines/gpio.h"

#include <fcntl.h>
#include <linux/gpio.h>
#include <strings.h>

#include "ext/sysfs.h"

namespace lvds::ext {
namespace {

// Version 1 cannot take a line as it is and drive it later, which a lit panel and the guardian
// need.
Error needs_version_2(const std::string& cause, const std::string& cure) {
  return {ENOSYS,
          cat("GPIO lines need version 2 of the GPIO character device, from Linux 5.10, and ",
              cause, ". ", cure,
              ", or leave the lines to the kernel's panel driver by removing them from the board "
              "file.")};
}

}  // namespace

#ifdef GPIO_V2_GET_LINE_IOCTL

namespace {

struct Found {
  Fd chip;
  gpiochip_info about{};
  gpio_v2_line_info line{};
};

bool same(const std::string& wanted, const char* text) {
  return strcasecmp(wanted.c_str(), text) == 0;
}

bool read_line(Found& found, uint32_t offset) {
  found.line = {.offset = offset};
  if (found.chip.control(GPIO_V2_GET_LINEINFO_IOCTL, &found.line)) return true;
  if (offset < found.about.lines && errno == EINVAL)
    throw needs_version_2("this kernel lacks it", "Use a newer kernel");
  return false;
}

Error no_such_line(const std::string& path, int offset, const std::string& role, uint32_t lines) {
  return {EINVAL, path + " has no line " + std::to_string(offset) + " for " + role + ": it has " +
                      std::to_string(lines) + " lines. Correct the board file."};
}

Found find_line(const std::string& chip, int offset, const std::string& name,
                const std::string& role) {
  const bool by_path = chip.find('/') != std::string::npos;
  std::optional<Error> failure;
  std::vector<Found> matches;
  for (const std::string& path : by_path ? std::vector{chip} : entries_of("/dev", "gpiochip")) {
    Found found;
    try {
      found.chip = Fd::open(path, O_RDWR);
      if (!found.chip.control(GPIO_GET_CHIPINFO_IOCTL, &found.about)) {
        throw system_error("use " + path + " as a GPIO chip", "Correct the board file.");
      }
    } catch (const Error& error) {
      if (!failure || path == "/dev/" + chip) failure = error;
      continue;
    }
    if (by_path ||
        (!chip.empty() && (same(chip, found.about.name) || same(chip, found.about.label)))) {
      if (read_line(found, offset)) return found;
      throw no_such_line(path, offset, role, found.about.lines);
    }
    for (uint32_t line = 0; chip.empty() && line < found.about.lines; ++line) {
      if (!read_line(found, line) || !same(name, found.line.name)) continue;
      matches.push_back({Fd::open(path, O_RDWR), found.about, found.line});
    }
  }
  if (matches.size() == 1) return std::move(matches.front());
  if (matches.size() > 1) {
    throw Error(EINVAL,
                "Several GPIO lines are named " + name + ". Give " + role + " by chip and offset.");
  }
  if (failure) throw Error(*failure);
  throw Error(ENOENT, "There is no GPIO " + (chip.empty() ? "line named " + name : "chip " + chip) +
                          " for " + role + ". Correct the board file; gpioinfo lists the lines.");
}

}  // namespace

GpioLine::GpioLine(const std::string& chip, int offset, const std::string& name,
                   const std::string& role, Fd inherited) {
  Found found = find_line(chip, offset, name, role);
  identity_ = std::string(found.about.name) + "-" + std::to_string(found.line.offset);
  label_ = "line " + std::to_string(found.line.offset) + " of /dev/" + found.about.name + " (" +
           role + ")";
  descriptor_ = std::move(inherited);
  if (descriptor_) return;
  gpio_v2_line_request request{.offsets = {found.line.offset}, .num_lines = 1};
  ("lvds-" + role).copy(request.consumer, sizeof request.consumer - 1);
  if (!found.chip.control(GPIO_V2_GET_LINE_IOCTL, &request)) {
    throw system_error("take GPIO " + label_,
                       errno != EBUSY
                           ? ""
                           : "It is in use by '" + std::string(found.line.consumer) +
                                 "'. Stop that program, or leave the line to the kernel by "
                                 "removing it from the board file.");
  }
  descriptor_ = Fd(request.fd);
}

bool GpioLine::get() const {
  gpio_v2_line_values values{.bits = 0, .mask = 1};
  if (!descriptor_.control(GPIO_V2_LINE_GET_VALUES_IOCTL, &values))
    throw system_error("read GPIO " + label_);
  return (values.bits & 1) != 0;
}

void GpioLine::make_input() {
  gpio_v2_line_config config{.flags = GPIO_V2_LINE_FLAG_INPUT};
  if (!descriptor_.control(GPIO_V2_LINE_SET_CONFIG_IOCTL, &config))
    throw system_error("read GPIO " + label_);
}

bool GpioLine::make_output(bool high, uint64_t bias) {
  gpio_v2_line_config config{.flags = GPIO_V2_LINE_FLAG_OUTPUT | bias, .num_attrs = 1};
  config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
  config.attrs[0].attr.values = high ? 1U : 0U;
  config.attrs[0].mask = 1;
  return descriptor_.control(GPIO_V2_LINE_SET_CONFIG_IOCTL, &config);
}

void GpioLine::set(bool high) {
  gpio_v2_line_values values{.bits = high ? 1U : 0U, .mask = 1};
  if (driven_ ? !descriptor_.control(GPIO_V2_LINE_SET_VALUES_IOCTL, &values)
              : !make_output(high, 0)) {
    throw system_error("drive GPIO " + label_);
  }
  driven_ = high;
}

// Some chips make an input of a line that is let go, and then only its bias holds it.
void GpioLine::keep_level() {
  if (!driven_) return;
  make_output(*driven_,
              *driven_ ? GPIO_V2_LINE_FLAG_BIAS_PULL_UP : GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN);
}

#else

GpioLine::GpioLine(const std::string& /*chip*/, int /*offset*/, const std::string& /*name*/,
                   const std::string& /*role*/, Fd /*inherited*/) {
  throw needs_version_2("gst-lvds was built with older kernel headers", "Build it with newer ones");
}

// No line is ever made, so these are never called.
bool GpioLine::get() const { return false; }
void GpioLine::make_input() {}
void GpioLine::set(bool /*high*/) {}
void GpioLine::keep_level() {}

#endif

}  // namespace lvds::ext
