// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/sequencer.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

using namespace std::chrono_literals;

// Added to every minimum: some are "more than", and a supply takes a moment to settle.
constexpr Micros kMargin = 1ms;
constexpr Micros kLongAgo = -24h;
constexpr double kPwmPerRefresh = 4;

}  // namespace

double pwm_frequency(const Profile& profile, const Board& board, const Mode& mode) {
  const Band& band = profile.bands[mode.band];
  if (band.pwm_hz) {
    const double multiple = std::max(1.0, std::round(band.pwm_hz->typical / band.rate_hz.typical));
    return std::clamp(mode.refresh_hz() * multiple, band.pwm_hz->min, band.pwm_hz->max);
  }
  if (board.pwm && board.pwm->frequency_hz) return *board.pwm->frequency_hz;
  return mode.refresh_hz() * kPwmPerRefresh;
}

Sequencer::Sequencer(const Profile& profile, const SignalSet& wired, ControlPort& port)
    : profile_(profile),
      has_(profile.signals()),
      wired_(wired),
      port_(port),
      dimmer_(profile.backlight) {
  for (const Signal signal : all_signals()) {
    changed_[signal] = port_.now() + kLongAgo;
    has_[signal] = has_[signal] || wired[signal];
  }
}

void Sequencer::adopt(const SignalSet& levels, Micros off_since) {
  changed_[Signal::Vdd] = changed_[Signal::Backlight] = off_since;
  for (const Signal signal : all_signals()) {
    if (!levels[signal]) continue;
    level_[signal] = is_wire(signal) ? 1 : 100;
    going_down_ = true;
  }
  // The link may be running too. It counts as claimed until its owner has stopped it.
  if (going_down_) changed_[Signal::Backlight] = port_.now();
  claimed_ = going_down_;
  if (parked_) park();
}

void Sequencer::park() {
  parked_ = on_ = true;
  if (!claimed_ || !high(Signal::Vdd)) return;
  going_down_ = must_stop_data_ = false;
  wants_data_ = true;
  if (!pins_since_) pins_since_ = port_.now();
}

void Sequencer::link_restarted() {
  dark_ = rests_ = false;
  confirmed_.reset();
}

void Sequencer::set(Signal signal, double value) {
  if (!has_[signal] || level_[signal] == value) return;
  level_[signal] = value;
  port_.set(signal, value);
  changed_[signal] = port_.now();  // afterwards, so that a slow line cannot shorten a delay
}

void Sequencer::wake_at(Micros time) { deadline_ = std::min(deadline_.value_or(time), time); }

bool Sequencer::waited(Micros since, Micros delay, bool applies) {
  if (!applies || port_.now() >= since + delay + kMargin) return true;
  wake_at(since + delay + kMargin);
  return false;
}

void Sequencer::set_lamp_status(bool failed) { set(Signal::LampStatus, failed ? 1 : 0); }

void Sequencer::data_confirmed() {
  data_started();
  if (!confirmed_) confirmed_ = port_.now();
}

void Sequencer::data_stopped() {
  // Unasked, it is a fault, and the lamp cannot have its delay. It still goes first.
  if (wants_data_) going_down_ = true;
  lamp_off();
  set(Signal::Data, 0);
  changed_[Signal::Data] = port_.now();
  wants_data_ = claimed_ = must_stop_data_ = false;
  confirmed_.reset();
}

void Sequencer::power_lost() {
  data_stopped();
  going_down_ = true;
}

std::optional<Micros> Sequencer::run() {
  deadline_.reset();
  rests_ = false;
  if (!on_ && high(Signal::Vdd)) going_down_ = true;
  if (going_down_) go_down();
  if (on_ && !going_down_) go_up();
  return deadline_;
}

void Sequencer::go_up() {
  const PowerRules& rules = profile_.power;
  const bool powered = wired_[Signal::Vdd];
  const Micros rise = powered ? rules.vdd_rise : 0us;
  Signal before = Signal::Vdd;
  for (const Signal rail : rules.rails) {
    const Micros delay = rail == Signal::Vdd
                             ? rules.off_time
                             : rules.rail_gap + (before == Signal::Vdd ? rise : 0us);
    if (!high(rail) && !waited(changed_[before], delay, wired_[rail])) return;
    set(rail, 1);
    before = rail;
  }
  if (!pins_since_ && !waited(changed_[Signal::Vdd], rise + rules.vdd_to_pins, powered)) return;
  if (!parked_ || !pins_since_) drive_pins();
  if (!pins_since_) pins_since_ = port_.now();
  wants_data_ =
      wants_data_ || (waited(changed_[Signal::Vdd], rise + rules.vdd_to_data.min, powered) &&
                      waited(*pins_since_, 0us, powered));
  if (parked_ || dark_) return rest();
  if (confirmed_) run_lamp();
}

void Sequencer::rest() {
  lamp_off();
  const Micros since = changed_[Signal::Backlight];
  if (parked_) {
    set(Signal::AnalogDuty, 0);
    if (!waited(since, 0us, wired_[Signal::InverterPower])) return;
    set(Signal::InverterPower, 0);
  }
  rests_ =
      wants_data_ && waited(since, profile_.power.backlight_to_data_off, wired_[Signal::Backlight]);
}

void Sequencer::drive_pins() {
  set(Signal::Xao, 1);
  for (const Signal pin : kOptionPins) {
    if (const auto on_level = profile_.pin_on_level[pin])
      set(pin, wanted_.options[pin] == *on_level ? 1 : 0);
  }
  drive_odsel();
  set(Signal::PwmHz, wanted_.pwm_hz);
}

void Sequencer::drive_odsel() {
  set(Signal::Odsel, profile_.bands[wanted_.band].odsel.value_or(false) ? 1 : 0);
}

void Sequencer::run_lamp() {
  const BacklightRules& rules = profile_.backlight;
  const bool wired = wired_[Signal::Backlight];
  set(Signal::InverterPower, 1);
  set(Signal::AnalogDuty, wanted_.analog_percent);

  if (high(Signal::Backlight) && high(Signal::LampStatus) && rules.status_restart) {
    const Micros since = std::max(changed_[Signal::LampStatus], changed_[Signal::Backlight]);
    if (waited(since, rules.status_restart->min, true)) {
      lamp_off();
      ++lamp_restarts_;
    }
  }
  if (wanted_.dimming.percent <= 0) return lamp_off();
  if (!high(Signal::Backlight)) {
    if (!waited(confirmed_.value_or(port_.now()), profile_.power.data_to_backlight, wired) ||
        !waited(changed_[Signal::InverterPower], rules.inverter_to_lamp.value_or(0us),
                wired_[Signal::InverterPower]) ||
        !waited(changed_[Signal::Backlight], rules.lamp_off_time, wired)) {
      return;
    }
    set(Signal::Duty, dimmer_.strike(wanted_.dimming));
    set(Signal::Backlight, 1);
    // A lamp that the board lights was struck long ago, as far as its full-duty time goes.
    dimmer_.lamp_lit(wired ? port_.now() : port_.now() - rules.full_duty_time - kMargin);
    if (high(Signal::LampStatus)) wake_at(port_.now());
  }
  set(Signal::Duty, dimmer_.duty(port_.now(), wanted_.dimming));
  if (const auto next = dimmer_.deadline()) wake_at(*next);
}

void Sequencer::lamp_off() {
  if (!high(Signal::Backlight) && !high(Signal::Duty)) return;
  set(Signal::Backlight, 0);
  set(Signal::Duty, 0);
  changed_[Signal::Backlight] = port_.now();  // on some boards the duty is the only switch
  dimmer_.lamp_off(port_.now());
}

void Sequencer::go_down() {
  const PowerRules& rules = profile_.power;
  lamp_off();
  set(Signal::AnalogDuty, 0);
  // A refresh in a new mode may have been on its way.
  if (pins_since_ && claimed_) drive_odsel();
  if (!waited(changed_[Signal::Backlight], 0us, wired_[Signal::InverterPower])) return;
  set(Signal::InverterPower, 0);
  if (!waited(changed_[Signal::Backlight], rules.backlight_to_data_off, wired_[Signal::Backlight]))
    return;
  wants_data_ = false;
  must_stop_data_ = claimed_;
  if (claimed_) return;

  for (const Signal pin : kOptionPins) set(pin, 0);
  set(Signal::Xao, 0);
  pins_since_.reset();
  if (!waited(changed_[Signal::Data], rules.data_off_to_vdd_off.min, wired_[Signal::Vdd])) return;
  Micros last = changed_[Signal::Xao];
  for (auto rail = rules.rails.rbegin(); rail != rules.rails.rend(); ++rail) {
    if (high(*rail) && !waited(last, rules.rail_gap, wired_[*rail])) return;
    set(*rail, 0);
    last = changed_[*rail];
  }
  going_down_ = false;
}

bool Sequencer::is_lit() const {
  return confirmed_ && !going_down_ && (high(Signal::Backlight) || wanted_.dimming.percent <= 0);
}

bool Sequencer::is_settled() const {
  return is_lit() && (!high(Signal::Backlight) || dimmer_.settled());
}

bool Sequencer::holds_full_duty() const {
  if (!wired_[Signal::Backlight]) return false;
  return high(Signal::Backlight) ? dimmer_.holds_full_duty(port_.now())
                                 : profile_.backlight.full_duty_time > 0us;
}

}  // namespace lvds
