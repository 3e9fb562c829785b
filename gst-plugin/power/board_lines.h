// SPDX-License-Identifier: LGPL-2.1-or-later
// The GPIO lines, PWMs and backlight device of a board file, by the panel's signals.
#pragma once

#include <map>

#include "ext/lines/duty_output.h"
#include "ext/lines/kernel_lamp.h"
#include "ext/lines/line.h"
#include "ext/lines/state_file.h"
#include "panel/board.h"

namespace lvds {

// The clock of the records that pass between processes.
Micros monotonic_now();

class BoardLines {
 public:
  // Takes every line without changing its level. `duty` is the lamp's range. `inherited` has the
  // claims() of a process that has died or is stopped.
  explicit BoardLines(Board board, const Range& duty = {0, 100, 100},
                      std::map<Signal, ext::Fd> inherited = {});
  ~BoardLines();
  BoardLines(const BoardLines&) = delete;
  BoardLines& operator=(const BoardLines&) = delete;

  // The descriptors that keep the lines at their levels, and others away from them.
  [[nodiscard]] std::vector<std::pair<Signal, int>> claims() const;

  // The signals that were on when the lines were taken.
  [[nodiscard]] const SignalSet& found_on() const { return found_on_; }
  // How long VDD has been off; 0 where that is not known.
  [[nodiscard]] Micros off_for() const;

  // The time above the deep-dimming range that the lamp's last user left owing.
  [[nodiscard]] Micros recall_deep_dimming_debt();
  // It may wait for a disk, and may be called from another thread than the rest.
  void keep_deep_dimming_debt(Micros debt) const;

  // Signals that are not wired are passed over. Returns the value that the board really has.
  double set(Signal signal, double value);
  [[nodiscard]] bool lamp_failed() const;

 private:
  [[nodiscard]] bool inverted(Signal signal) const;

  Board board_;
  PerSignal<std::unique_ptr<ext::Line>> lines_;
  std::unique_ptr<ext::DutyOutput> dimmer_;
  std::unique_ptr<ext::DutyOutput> analog_;
  std::optional<ext::StateFile> off_since_;  // on the monotonic clock, in microseconds
  std::vector<ext::StateFile> debts_;        // one that all users see, and one that outlasts a boot
  std::optional<ext::KernelLamp> lamp_;
  SignalSet found_on_;
  double duty_ = 0;
  double pwm_hz_;
};

}  // namespace lvds
