// SPDX-License-Identifier: LGPL-2.1-or-later
// Random use of the sequencer on an injected clock, with the datasheet's checker watching.
#include <random>

#include "panel/mode_choice.h"
#include "panel/profile_search.h"
#include "power/sequencer.h"
#include "simulator/signal_check.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

using namespace std::chrono_literals;

// What a run came across, to show that the runs reach what they claim to.
struct Coverage {
  int lamp_starts = 0;
  int stops_on_the_way_up = 0;
  int lamp_restarts = 0;
  int kills_while_lit = 0;
  int deep_spells_cut_short = 0;
  int band_changes = 0;
};

// A board with every line wired, whose lines and link are slow by random amounts.
class RandomRun : ControlPort {
 public:
  RandomRun(const Profile& profile, const std::vector<Mode>& modes, unsigned seed, Coverage& seen)
      : profile_(profile),
        modes_(modes),
        random_(seed),
        seen_(seen),
        check_(profile, profile.signals()),
        sequencer_(std::in_place, profile, profile.signals(), static_cast<ControlPort&>(*this)) {
    wanted_.options[Signal::LvdsSelect] = chance(2);
    wanted_.options[Signal::BitSelect] = chance(2);
    change_mode();
  }

  // Returns the rules that were broken.
  std::string run() {
    switch_power(true);
    for (int step = 0; step < 40; ++step) {
      pass(some_time());
      act();
      sequencer_->set_wanted(wanted_);
    }
    switch_power(false);
    pass(10s);
    check_.finish(now_);
    seen_.lamp_restarts += sequencer_->lamp_restarts();
    return describe(check_.take());
  }

 private:
  Micros now() override { return now_; }

  void set(Signal signal, double value) override {
    now_ += Micros(below(100));
    check_.change(now_, signal, value);
    level_[signal] = value;
    if (signal == Signal::Vdd && value == 0) off_since_ = now_;
    if (signal == Signal::Backlight && value != 0) ++seen_.lamp_starts;
    if (signal != Signal::Duty) return;
    // The checker knows the inverter's limits, and only this knows what the user allowed.
    if (value > 0 && !wanted_.dimming.deep)
      CHECK(value >= profile_.backlight.duty_percent.min - 1e-9);
    const auto& deep = profile_.backlight.deep_dimming;
    const bool is_deep = deep && value > 0 && value < deep->under_percent;
    if (deep_since_ && !is_deep && now_ - *deep_since_ > 590s) ++seen_.deep_spells_cut_short;
    deep_since_ = is_deep ? deep_since_.value_or(now_) : std::optional<Micros>();
  }

  int64_t below(int64_t limit) { return static_cast<int64_t>(random_() % limit); }
  bool chance(int one_in) { return below(one_in) == 0; }

  Micros some_time() {
    constexpr std::array<Micros, 7> kLongest{1ms, 20ms, 300ms, 2s, 10s, 5min, 70min};
    return Micros(below(kLongest[below(kLongest.size())].count()));
  }

  void switch_power(bool on) {
    if (on_ && !on && level_[Signal::Vdd] != 0 && !sequencer_->is_lit())
      ++seen_.stops_on_the_way_up;
    sequencer_->set_power(on_ = on);
  }

  void change_mode() {
    const Mode& mode = modes_[below(std::ssize(modes_))];
    // A link that a killed process left running is stopped, not given a mode.
    if (sequencer_->has_data() && !own_link_) return;
    if (mode.band != wanted_.band && level_[Signal::Data] != 0) ++seen_.band_changes;
    wanted_.band = mode.band;
    wanted_.pwm_hz = pwm_frequency(profile_, Board{}, mode);
    sequencer_->set_wanted(wanted_);
    set(Signal::RefreshHz, mode.refresh_hz());
  }

  // A new process finds the lines as the killed one left them.
  void kill_and_start() {
    if (!sequencer_->is_off() && !sequencer_->is_lit()) return;
    if (level_[Signal::Backlight] != 0) ++seen_.kills_while_lit;
    sequencer_->set_lamp_status(false);
    SignalSet found;
    for (const Signal signal : all_signals()) {
      found[signal] = (is_wire(signal) || signal == Signal::Duty) && level_[signal] != 0;
    }
    seen_.lamp_restarts += sequencer_->lamp_restarts();
    const Micros debt = sequencer_->deep_dimming_debt();
    sequencer_.emplace(profile_, profile_.signals(), static_cast<ControlPort&>(*this));
    sequencer_->adopt(found, off_since_);
    sequencer_->inherit_deep_dimming_debt(debt);
    own_link_ = false;
    sequencer_->set_power(on_ = true);
  }

  void act() {
    constexpr std::array kDimmings{0.0, 1.0, 5.0, 10.0, 19.9, 20.0, 25.0, 60.0, 100.0};
    switch (below(12)) {
      case 0:
        return switch_power(!on_);
      case 1:  // a device error, or a restart: down and at once up again
        switch_power(false);
        pass(Micros(below(chance(2) ? 1000 : 400'000)));
        return switch_power(true);
      case 2:
        return chance(3) ? kill_and_start() : switch_power(true);
      case 3:
        return change_mode();
      case 4:
        return sequencer_->set_lamp_status(chance(3));
      case 5:
      case 6:
        wanted_.dimming.deep = !chance(4);
        return;
      case 7:
        wanted_.dimming.opc_factor = static_cast<double>(below(101)) / 100;
        return;
      case 8:
        wanted_.options[Signal::OpcEnable] = chance(2);
        wanted_.options[Signal::Aging] = chance(2);
        wanted_.options[Signal::NoSignalPattern] = chance(2);
        wanted_.analog_percent = static_cast<double>(below(101));
        return;
      default:
        wanted_.dimming.percent = kDimmings[below(kDimmings.size())];
    }
  }

  // The link answers as the presenting thread does: within a refresh, and not at once.
  bool serve_link() {
    if (sequencer_->must_stop_data()) {
      now_ += Micros(below(21'000));
      sequencer_->data_stopped();
    } else if (sequencer_->wants_data() && !sequencer_->has_data()) {
      sequencer_->data_claimed();
      own_link_ = true;
      now_ += Micros(below(5000));
      sequencer_->data_started();
      now_ += Micros(below(21'000));
      sequencer_->data_confirmed();
    } else {
      return false;
    }
    return true;
  }

  void pass(Micros time) {
    const Micros end = now_ + time;
    while (true) {
      const std::optional<Micros> due = sequencer_->run();
      if (serve_link()) continue;
      if (!due || *due > end) break;
      now_ = std::max(now_, *due) + Micros(below(2000));  // a late wake-up
    }
    now_ = std::max(now_, end);
    check_.advance(now_);
  }

  const Profile& profile_;
  const std::vector<Mode>& modes_;
  std::mt19937_64 random_;
  Coverage& seen_;
  Micros now_{0};
  SignalCheck check_;
  std::optional<Sequencer> sequencer_;
  PerSignal<double> level_;
  Micros off_since_ = -1h;
  std::optional<Micros> deep_since_;
  PinState wanted_;
  bool on_ = false;
  bool own_link_ = false;
};

LVDS_TEST(twenty_thousand_random_sequences_break_no_rule) {
  Coverage seen;
  unsigned seed = 0;
  for (const std::string& panel : all_panels()) {
    const Profile profile = parse_profile(profile_text(panel), panel);
    const std::vector modes{choose_mode(profile, 24), choose_mode(profile, 25),
                            choose_mode(profile, 60)};
    for (int run = 0; run < 4000; ++run) {
      context(cat(panel, ", seed ", ++seed));
      CHECK_EQ(RandomRun(profile, modes, seed, seen).run(), "");
    }
  }
  for (const int count : {seen.lamp_starts, seen.stops_on_the_way_up, seen.lamp_restarts,
                          seen.kills_while_lit, seen.deep_spells_cut_short, seen.band_changes}) {
    CHECK(count > 100);
  }
}

}  // namespace
}  // namespace lvds::test
