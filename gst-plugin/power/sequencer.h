// SPDX-License-Identifier: LGPL-2.1-or-later
// The panel's power sequence, option pins and lamp: a state machine on an injected clock.
#pragma once

#include "panel/board.h"
#include "panel/mode.h"
#include "power/dimmer.h"

namespace lvds {

// The sequencer's view of the world.
class ControlPort {
 public:
  virtual ~ControlPort() = default;
  virtual Micros now() = 0;
  // The level of the panel's pin, or a real's value. It must not throw.
  virtual void set(Signal signal, double value) = 0;
};

// What the panel should do once it has power.
struct PinState {
  Dimming dimming;
  double analog_percent = 50;
  SignalSet options;  // JEIDA, 10 bits, OPC, aging, the no-signal pattern, by their pins
  size_t band = 0;
  double pwm_hz = 0;
};

// Locked to the refresh rate, so that the two do not beat, unless the board fixes it.
double pwm_frequency(const Profile& profile, const Board& board, const Mode& mode);

class Sequencer {
 public:
  // Only the delays of `wired` signals are waited for.
  Sequencer(const Profile& profile, const SignalSet& wired, ControlPort& port);

  // The lines as they were found. Whatever is on goes down in order before anything comes up.
  void adopt(const SignalSet& levels, Micros off_since);

  // See Dimmer::debt(). Keep it whenever it changes, and hand it to the next sequencer.
  [[nodiscard]] Micros deep_dimming_debt() const { return dimmer_.debt(); }
  void inherit_deep_dimming_debt(Micros debt) { dimmer_.inherit_debt(debt); }

  void set_power(bool on) { on_ = on; }
  // For a link that another will go on driving: the lamp goes off for good, and the supply stays or
  // comes on. Before adopt(), nothing that is found on goes down but the lamp.
  void park();
  void unpark() { parked_ = false; }
  // The lamp goes off until link_restarted(), and then waits for its delay again.
  void darken() { dark_ = true; }
  void link_restarted();
  // After park() or darken(): the panel has power, and its link may pause.
  [[nodiscard]] bool rests() const { return rests_; }
  void set_wanted(const PinState& wanted) { wanted_ = wanted; }
  void set_lamp_status(bool failed);

  // The link's side. Data may start while wants_data(), and must stop on must_stop_data().
  [[nodiscard]] bool wants_data() const { return wants_data_; }
  [[nodiscard]] bool must_stop_data() const { return must_stop_data_; }
  void data_claimed() { claimed_ = true; }
  [[nodiscard]] bool has_data() const { return claimed_; }
  [[nodiscard]] bool is_data_confirmed() const { return confirmed_.has_value(); }
  void data_started() { set(Signal::Data, 1); }
  // A whole refresh has gone out; the backlight's delay counts from here.
  void data_confirmed();
  void data_stopped();
  // Another has taken the panel down. The lines follow, and come up again if the power is on.
  void power_lost();

  // Does all that is due. Returns when to call again, unless an input changes first.
  std::optional<Micros> run();

  [[nodiscard]] double level(Signal signal) const { return level_[signal]; }
  [[nodiscard]] bool is_off() const { return !going_down_ && !claimed_ && !high(Signal::Vdd); }
  // The picture can be seen, or the dimming is 0.
  [[nodiscard]] bool is_lit() const;
  [[nodiscard]] bool is_settled() const;
  [[nodiscard]] bool holds_full_duty() const;
  [[nodiscard]] int lamp_restarts() const { return lamp_restarts_; }

 private:
  void go_up();
  void go_down();
  void run_lamp();
  void rest();
  void lamp_off();
  void drive_pins();
  void drive_odsel();

  // Whether `delay` has passed since `since`, if `applies`; if not yet, run() will be due then.
  bool waited(Micros since, Micros delay, bool applies);
  void wake_at(Micros time);
  void set(Signal signal, double value);
  [[nodiscard]] bool high(Signal signal) const { return level_[signal] != 0; }

  Profile profile_;
  SignalSet has_;
  SignalSet wired_;
  ControlPort& port_;
  Dimmer dimmer_;
  PinState wanted_;

  PerSignal<double> level_;
  PerSignal<Micros> changed_;
  bool on_ = false;
  bool parked_ = false;
  bool dark_ = false;
  bool rests_ = false;
  bool going_down_ = false;
  bool wants_data_ = false;
  bool claimed_ = false;
  bool must_stop_data_ = false;
  std::optional<Micros> pins_since_;
  std::optional<Micros> confirmed_;
  std::optional<Micros> deadline_;
  int lamp_restarts_ = 0;
};

}  // namespace lvds
