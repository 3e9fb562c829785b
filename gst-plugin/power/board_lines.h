// The GPIO lines, PWMs and backlight device of a board file, by the panel's signals.
#pragma once

#include "ext/lines/duty_output.h"
#include "ext/lines/line.h"
#include "ext/lines/record.h"
#include "panel/board.h"

namespace lvds {

class BoardLines {
 public:
  // Takes every line without changing its level.
  explicit BoardLines(Board board);

  // The signals that were on when the lines were taken.
  [[nodiscard]] const SignalSet& found_on() const { return found_on_; }
  // How long VDD has been off; 0 where that is not known.
  [[nodiscard]] Micros off_for() const;

  // The time above the deep-dimming range that the lamp's last user left owing.
  [[nodiscard]] Micros deep_dimming_debt() const;
  void keep_deep_dimming_debt(Micros debt) const;

  // Signals that are not wired are passed over.
  void set(Signal signal, double value);
  [[nodiscard]] bool lamp_failed() const;

 private:
  [[nodiscard]] bool inverted(Signal signal) const;

  Board board_;
  PerSignal<std::unique_ptr<ext::Line>> lines_;
  std::unique_ptr<ext::DutyOutput> dimmer_;
  std::unique_ptr<ext::DutyOutput> analog_;
  std::optional<ext::Record> off_since_;  // on the monotonic clock, in microseconds
  std::optional<ext::Record> debt_;
  SignalSet found_on_;
  double duty_ = 0;
  double pwm_hz_;
};

}  // namespace lvds
