// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simulator/signal_check.h"

#include <algorithm>

namespace lvds {
namespace {

// Lines that switch on one frame boundary are still written one after the other.
constexpr Micros kSameMoment{5000};

double ms(Micros time) { return static_cast<double>(time.count()) / 1000; }

}  // namespace

SignalCheck::SignalCheck(Profile profile, const SignalSet& present, Micros rise)
    : profile_(std::move(profile)), present_(present), rise_(rise) {}

std::string SignalCheck::when() const { return cat("at ", ms(now_), " ms "); }

void SignalCheck::at_least(Signal since, Micros delay, const char* rule) {
  const auto start = changed_[since];
  if (!start || now_ - *start >= delay) return;
  findings_.require(false, rule, when(), "only ", ms(now_ - *start), " ms have passed since ",
                    name_of(since), " changed, not ", ms(delay));
}

void SignalCheck::advance(Micros now) {
  if (now <= now_) return;
  const auto at_most = [&](bool waiting, Micros since, std::optional<Micros> limit,
                           const char* rule) {
    if (!waiting || !limit || now - since <= *limit) return;
    findings_.require(false, rule, "the wait from ", ms(since), " ms lasts over ", ms(*limit),
                      " ms");
  };
  const auto since = [&](Signal signal) { return changed_[signal].value_or(Micros(0)); };
  const PowerRules& power = profile_.power;
  const bool no_data = is(Signal::Vdd, true) && is(Signal::Data, false);
  at_most(no_data && !had_data_, since(Signal::Vdd) + rise_, power.vdd_to_data.max, "vdd-to-data");
  at_most(no_data && had_data_, since(Signal::Data), power.data_off_to_vdd_off.max,
          "data-off-to-vdd-off");
  // With a duty of 0 the user wants no light, so none is overdue.
  at_most(is(Signal::Vdd, true) && is(Signal::Backlight, false) && !had_light_ &&
              level_[Signal::Duty] > 0 && now - since(Signal::Duty) > kSameMoment,
          since(Signal::Vdd), power.vdd_to_backlight_max, "vdd-to-backlight");
  const BacklightRules& light = profile_.backlight;
  if (light.status_restart) {
    at_most(is(Signal::Backlight, true) && is(Signal::LampStatus, true),
            std::max(since(Signal::Backlight), since(Signal::LampStatus)),
            light.status_restart->max, "status-restart");
  }
  if (light.deep_dimming) {
    at_most(deep_since_.has_value(), deep_since_.value_or(now), light.deep_dimming->longest,
            "deep-dimming-time");
  }
  check_duty(now);
  check_band(now);
  now_ = now;
}

void SignalCheck::check_duty(Micros until) {
  if (!is(Signal::Backlight, true) || !present_[Signal::Duty]) return;
  const BacklightRules& light = profile_.backlight;
  const double duty = level_[Signal::Duty];
  if (duty <= 0 || duty > light.duty_percent.max) {
    findings_.require(false, "duty-range", when(), "the lamp is on at a duty of ", duty, "%");
  }
  if (duty < light.duty_percent.max)
    at_least(Signal::Backlight, light.full_duty_time, "full-duty-start");
  if (!deep_since_) owed_ = std::max(Micros(0), owed_ - (until - now_));
}

void SignalCheck::check_band(Micros until) {
  const char* broken = nullptr;
  if (is(Signal::Data, true) && is(Signal::RefreshHz, true)) {
    broken = "frame-rate";
    for (const Band& band : profile_.bands) {
      // A trace has the rate to six decimals.
      const double rate = level_[Signal::RefreshHz];
      if (broken == nullptr || rate < band.rate_hz.min - 1e-5 || rate > band.rate_hz.max + 1e-5)
        continue;
      const bool odsel = !band.odsel || !is(Signal::Odsel, !*band.odsel);
      const bool pwm = !band.pwm_hz || !present_[Signal::PwmHz] || !is(Signal::Backlight, true) ||
                       band.pwm_hz->contains(level_[Signal::PwmHz]);
      broken = !odsel ? "odsel" : (!pwm ? "pwm-frequency" : nullptr);
    }
  }
  if (broken == nullptr) return off_band_since_.reset();
  const Micros since = off_band_since_.value_or(now_);
  off_band_since_ = since;
  findings_.require(until - since <= kSameMoment, broken, "from ", ms(since),
                    " ms it does not suit the refresh rate of ", level_[Signal::RefreshHz], " Hz");
}

void SignalCheck::track_deep_dimming() {
  if (!profile_.backlight.deep_dimming || !present_[Signal::Duty]) return;
  const DeepDimmingRules& rules = *profile_.backlight.deep_dimming;
  const bool deep = is(Signal::Backlight, true) && level_[Signal::Duty] < rules.under_percent;
  if (deep && !deep_since_) {
    at_least(Signal::Backlight, rules.warm_up, "deep-dimming-warm-up");
    findings_.require(owed_ == Micros(0), "deep-dimming-recovery", when(), "deep dimming starts ",
                      ms(owed_), " ms too soon after the last");
    deep_since_ = now_;
  } else if (!deep && deep_since_) {
    owed_ = std::chrono::floor<Micros>((now_ - *deep_since_) * rules.recovery_factor);
    deep_since_.reset();
  }
}

void SignalCheck::change(Micros now, Signal signal, double value) {
  advance(now);
  if (!present_[signal] || value == level_[signal]) return;
  if (is_wire(signal)) value != 0 ? rose(signal) : fell(signal);
  level_[signal] = value;
  changed_[signal] = now_;
  if (signal == Signal::Duty || signal == Signal::Backlight) track_deep_dimming();
}

void SignalCheck::check_rail(Signal rail, bool rising) {
  const std::vector<Signal>& rails = profile_.power.rails;
  const auto at = std::find(rails.begin(), rails.end(), rail);
  if (at == rails.end()) return;
  findings_.require(!is(Signal::Data, true), rising ? "vdd-to-data" : "data-off-to-vdd-off", when(),
                    name_of(rail), " changes while the link has data");
  if (rising ? at == rails.begin() : at + 1 == rails.end()) return;
  const Signal before = rising ? *(at - 1) : *(at + 1);
  findings_.require(!is(before, !rising), "rail-order", when(), name_of(rail), " changes before ",
                    name_of(before));
  at_least(before, profile_.power.rail_gap, "rail-order");
}

void SignalCheck::rose(Signal signal) {
  const PowerRules& power = profile_.power;
  const BacklightRules& light = profile_.backlight;
  check_rail(signal, true);
  if (signal == Signal::Vdd) {
    at_least(Signal::Vdd, power.off_time, "off-time");
    had_data_ = had_light_ = false;
  } else if (signal == Signal::Data) {
    for (const Signal rail : power.rails) {
      findings_.require(!is(rail, false), "vdd-to-data", when(), "data starts with ", name_of(rail),
                        " off");
    }
    at_least(Signal::Vdd, rise_ + power.vdd_to_data.min, "vdd-to-data");
    had_data_ = true;
  } else if (signal == Signal::Backlight) {
    findings_.require(!is(Signal::Data, false), "data-to-backlight", when(),
                      "the lamp lights with no data");
    findings_.require(!is(Signal::InverterPower, false), "inverter-to-lamp", when(),
                      "the lamp is switched on with no inverter power");
    at_least(Signal::Data, power.data_to_backlight, "data-to-backlight");
    at_least(Signal::InverterPower, light.inverter_to_lamp.value_or(Micros(0)), "inverter-to-lamp");
    at_least(Signal::Backlight, light.lamp_off_time, "lamp-off-time");
    had_light_ = true;
  } else if (holds(kOptionPins, signal)) {
    findings_.require(!is(Signal::Vdd, false), "vdd-to-pins", when(), name_of(signal),
                      " is high with VDD off");
    at_least(Signal::Vdd, rise_ + power.vdd_to_pins, "vdd-to-pins");
  }
  if (signal == Signal::LvdsSelect || signal == Signal::BitSelect) fell(signal);
}

void SignalCheck::fell(Signal signal) {
  const PowerRules& power = profile_.power;
  check_rail(signal, false);
  if (signal == Signal::Data) {
    findings_.require(!is(Signal::Backlight, true), "backlight-to-data-off", when(),
                      "data stops with the lamp on");
    at_least(Signal::Backlight, power.backlight_to_data_off, "backlight-to-data-off");
  } else if (signal == Signal::Vdd) {
    if (had_data_) at_least(Signal::Data, power.data_off_to_vdd_off.min, "data-off-to-vdd-off");
    for (const Signal pin : kOptionPins) {
      findings_.require(!is(pin, true), "vdd-to-pins", when(), name_of(pin),
                        " is high with VDD off");
    }
    findings_.require(!is(Signal::Xao, true), "xao", when(),
                      "VDD falls with the cells not discharged");
  } else if (signal == Signal::InverterPower) {
    findings_.require(!is(Signal::Backlight, true), "inverter-to-lamp", when(),
                      "the inverter loses power with the lamp on");
  } else if (signal == Signal::LvdsSelect || signal == Signal::BitSelect) {
    findings_.require(!is(Signal::Data, true), "pins-before-data", when(), name_of(signal),
                      " changes while the link has data");
  }
}

void SignalCheck::finish(Micros now) {
  advance(now);
  for (const Signal signal : all_signals()) {
    if (!is_wire(signal) || signal == Signal::LampStatus) continue;
    findings_.require(!is(signal, true), "left-on", name_of(signal), " is still high at the end");
  }
}

}  // namespace lvds
