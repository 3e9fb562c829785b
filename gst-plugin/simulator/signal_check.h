// SPDX-License-Identifier: LGPL-2.1-or-later
// Checks a panel's control signals against its datasheet. It shares no logic with the sequencer.
#pragma once

#include "panel/findings.h"
#include "panel/profile.h"

namespace lvds {

class SignalCheck {
 public:
  // Rules about signals that are not `present` are passed over. Every signal starts at 0.
  // VDD is taken to reach 90% a time of `rise` after its edge.
  SignalCheck(Profile profile, const SignalSet& present, Micros rise = Micros(0));

  void change(Micros now, Signal signal, double value);
  // Checks the rules that limit how long a state may last.
  void advance(Micros now);
  // The panel must be off by now.
  void finish(Micros now);

  // The rules that were broken since the last call.
  std::vector<Violation> take() { return findings_.take(); }

 private:
  void rose(Signal signal);
  void fell(Signal signal);
  void check_rail(Signal rail, bool rising);
  void check_duty(Micros until);
  void check_band(Micros until);
  void track_deep_dimming();
  void at_least(Signal since, Micros delay, const char* rule);
  [[nodiscard]] bool is(Signal signal, bool high) const {
    return present_[signal] && (level_[signal] != 0) == high;
  }
  [[nodiscard]] std::string when() const;

  Profile profile_;
  SignalSet present_;
  Micros rise_;
  Findings findings_;
  Micros now_{0};
  PerSignal<double> level_;
  PerSignal<std::optional<Micros>> changed_;
  bool had_data_ = false;
  bool had_light_ = false;
  std::optional<Micros> off_band_since_;
  std::optional<Micros> deep_since_;
  Micros owed_{0};
};

}  // namespace lvds
