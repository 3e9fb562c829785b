// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/profile.h"

#include <algorithm>
#include <cmath>

namespace lvds {

SignalSet Profile::signals() const {
  SignalSet has;
  for (const Signal always : {Signal::Data, Signal::Backlight, Signal::Duty, Signal::PwmHz,
                              Signal::RefreshHz, Signal::ClockHz, Signal::Frame}) {
    has[always] = true;
  }
  for (const Signal rail : power.rails) has[rail] = true;
  for (const Signal pin : kOptionPins) has[pin] = pin_on_level[pin].has_value();
  has[Signal::Odsel] = bands.front().odsel.has_value();
  has[Signal::Xao] = rsds.has_value();
  has[Signal::InverterPower] = backlight.inverter_to_lamp.has_value();
  has[Signal::LampStatus] = backlight.status_restart.has_value();
  has[Signal::AnalogDuty] = backlight.analog_input;
  return has;
}

namespace {

double aspect_of(double width, double height, double width_mm, double height_mm) {
  if (width_mm <= 0 || height_mm <= 0) return 1;
  const double aspect = (width_mm / width) / (height_mm / height);
  // Sizes are often rounded to whole centimetres, and no LCD's pixels are a fifth out of square.
  const double error = std::abs(std::log(aspect));
  return error < std::log(1.03) || error > std::log(1.2) ? 1 : aspect;
}

}  // namespace

double Profile::pixel_aspect() const {
  return size_assumed ? 1 : aspect_of(width, height, width_mm, height_mm);
}

bool is_doubtful_size(double width, double height, double width_mm, double height_mm) {
  return std::min(width, height) > 600 && aspect_of(width, height, width_mm, height_mm) != 1;
}

}  // namespace lvds
