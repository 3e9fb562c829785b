// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/board_lines.h"

#include "ext/lines/gpio.h"
#include "ext/lines/register_bit.h"

namespace lvds {
namespace {

// Until the first mode sets it, while the duty is 0.
constexpr double kIdlePwmHz = 200;
// Fast enough for a small RC filter to make a steady voltage of.
constexpr double kAnalogHz = 20'000;

// Longer than any lamp's rule; it keeps a damaged record out of the arithmetic.
constexpr Micros kLongestDebt = std::chrono::hours(24);

std::unique_ptr<ext::DutyOutput> open(const std::optional<PwmWiring>& pwm, ext::Fd inherited) {
  return pwm ? ext::open_pwm(pwm->chip, pwm->channel, pwm->inverted, std::move(inherited))
             : nullptr;
}

std::unique_ptr<ext::Line> open(const GpioWiring& line, Signal signal, ext::Fd inherited) {
  if (line.address) {
    return std::make_unique<ext::RegisterBit>(line.chip, *line.address, line.offset, key_of(signal),
                                              std::move(inherited));
  }
  return std::make_unique<ext::GpioLine>(line.chip, line.offset, line.name, key_of(signal),
                                         std::move(inherited));
}

}  // namespace

Micros monotonic_now() {
  return std::chrono::duration_cast<Micros>(std::chrono::steady_clock::now().time_since_epoch());
}

BoardLines::BoardLines(Board board, const Range& duty, std::map<Signal, ext::Fd> inherited)
    : board_(std::move(board)),
      pwm_hz_(board_.pwm.value_or(PwmWiring{}).frequency_hz.value_or(kIdlePwmHz)) {
  // Everything is taken before anything is driven, so a second sink fails without a trace.
  for (const Signal signal : all_signals()) {
    if (const auto& wiring = board_.gpio[signal])
      lines_[signal] = open(*wiring, signal, std::move(inherited[signal]));
  }
  dimmer_ = board_.backlight_device.empty()
                ? open(board_.pwm, std::move(inherited[Signal::Duty]))
                : ext::open_backlight(board_.backlight_device, {board_.curve, duty.min, duty.max},
                                      std::move(inherited[Signal::Duty]));
  analog_ = open(board_.analog_pwm, std::move(inherited[Signal::AnalogDuty]));

  for (const Signal signal : all_signals()) {
    if (!lines_[signal]) continue;
    if (signal == Signal::LampStatus) {
      lines_[signal]->make_input();
      continue;
    }
    const bool level = lines_[signal]->get();
    lines_[signal]->set(level);
    found_on_[signal] = level != inverted(signal);
  }
  for (const auto& [signal, output] :
       {std::pair{Signal::Duty, dimmer_.get()}, {Signal::AnalogDuty, analog_.get()}}) {
    if (output == nullptr) continue;
    found_on_[signal] = output->was_lit();
    // A PWM that is not running rests low, which on an inverted one is full brightness.
    if (!output->was_lit()) set(signal, 0);
  }
  if (lines_[Signal::Vdd]) off_since_.emplace(lines_[Signal::Vdd]->identity());
  if (board_.kernel_lamp.empty()) return;
  found_on_[Signal::Backlight] = lamp_.emplace(board_.kernel_lamp).is_lit();
  if (!found_on_[Signal::Backlight]) lamp_->darken();
}

BoardLines::~BoardLines() {
  // A supply that is left on for a console must not fall under the console's link.
  if (lines_[Signal::Vdd]) lines_[Signal::Vdd]->keep_level();
  try {
    if (lamp_) lamp_->give_back(false);
  } catch (const std::exception&) {
    return;  // it stays dark
  }
}

std::vector<std::pair<Signal, int>> BoardLines::claims() const {
  std::vector<std::pair<Signal, int>> held;
  for (const Signal signal : all_signals()) {
    if (lines_[signal]) held.emplace_back(signal, lines_[signal]->descriptor().get());
  }
  if (dimmer_) held.emplace_back(Signal::Duty, dimmer_->descriptor().get());
  if (analog_) held.emplace_back(Signal::AnalogDuty, analog_->descriptor().get());
  return held;
}

bool BoardLines::inverted(Signal signal) const {
  return board_.gpio[signal].value_or(GpioWiring{}).inverted;
}

Micros BoardLines::off_for() const {
  const std::optional<int64_t> since = off_since_ ? off_since_->latest_of_all() : std::nullopt;
  return since ? std::max(Micros(0), monotonic_now() - Micros(*since)) : Micros(0);
}

Micros BoardLines::recall_deep_dimming_debt() {
  Micros debt{0};
  if (!dimmer_) return debt;
  debts_.emplace_back(dimmer_->identity());
  debts_.push_back(ext::StateFile::lasting(dimmer_->identity()));
  for (const ext::StateFile& record : debts_)
    debt = std::max(debt, Micros(record.largest_of_all()));
  return std::min(kLongestDebt, debt);
}

void BoardLines::keep_deep_dimming_debt(Micros debt) const {
  for (const ext::StateFile& record : debts_) record.set(debt.count());
}

double BoardLines::set(Signal signal, double value) {
  if (lamp_ && signal == Signal::Backlight) value != 0 ? lamp_->give_back(true) : lamp_->darken();
  const bool is_supply = signal == Signal::Vdd && off_since_;
  if (is_supply && value != 0) off_since_->set({});
  if (lines_[signal] && signal != Signal::LampStatus)
    lines_[signal]->set((value != 0) != inverted(signal));
  if (is_supply && value == 0) off_since_->set(monotonic_now().count());

  if (signal == Signal::Duty) duty_ = value;
  if (signal == Signal::PwmHz) pwm_hz_ = value;
  if (dimmer_ && signal == Signal::Duty) return dimmer_->set(duty_, pwm_hz_);
  if (dimmer_ && signal == Signal::PwmHz) dimmer_->set(duty_, pwm_hz_);
  if (analog_ && signal == Signal::AnalogDuty) {
    analog_->set(value, board_.analog_pwm.value_or(PwmWiring{}).frequency_hz.value_or(kAnalogHz));
  }
  return value;
}

bool BoardLines::lamp_failed() const {
  return lines_[Signal::LampStatus] &&
         lines_[Signal::LampStatus]->get() != inverted(Signal::LampStatus);
}

}  // namespace lvds
