// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/supervisor.h"

#include <algorithm>

#include "ext/log.h"

namespace lvds {
namespace {

using namespace std::chrono_literals;

constexpr Micros kPoll = 100ms;
// With no line to watch, only the trace waits for it.
constexpr Micros kIdlePoll = 1s;
// A lit panel whose device takes no refresh for this long is turned off.
constexpr Micros kDeadLink = 2s;

// A wire that the board does not drive has no known level.
SignalSet traced_signals(const PanelConfig& config) {
  SignalSet traced = config.profile.signals();
  for (const Signal signal : all_signals()) {
    if (is_wire(signal) && signal != Signal::Data && !config.wired[signal]) traced[signal] = false;
  }
  return traced;
}

bool has_lines(const PanelConfig& config) {
  return std::ranges::any_of(all_signals(), [&](Signal signal) { return config.wired[signal]; });
}

}  // namespace

Supervisor::Supervisor(const PanelConfig& config, ext::Device& device, const std::string& trace,
                       SignalListener* listener, Fail fail, Warn warn)
    : config_(config),
      device_(device),
      listener_(listener),
      fail_(std::move(fail)),
      warn_(std::move(warn)),
      clock_(device.traits().simulated ? PowerClock::simulated()
                                       : PowerClock::real(mutex_, has_lines(config))),
      sequencer_(config.profile, config.wired, *this),
      disk_(device.traits().simulated ? nullptr : "lvds-disk") {
  const bool simulated = device.traits().simulated;
  if (!simulated) {
    BoardLines& lines = lines_.emplace(config.board, config.profile.backlight.duty_percent);
    const Micros off_for = lines.off_for();
    sequencer_.adopt(lines.found_on(), Supervisor::now() - off_for);
    if (config.profile.backlight.deep_dimming) debt_kept_ = lines.recall_deep_dimming_debt();
    sequencer_.inherit_deep_dimming_debt(debt_kept_);
    if (switches_ || device.traits().host.real) sleep_lock_.emplace();
    if (sleep_lock_ && sleep_lock_->is_sleep_asked()) {
      warn_(
          cat("The machine is about to sleep, so the panel stays off until it wakes. If it is not, "
              "remove ",
              sleep_lock_->marker(), "."));
    }
    if (config.wired[Signal::Vdd]) {
      LVDS_LOG(
          Power, Info, "vdd was found ",
          lines.found_on()[Signal::Vdd] ? "on" : cat("off, for at least ", off_for / 1ms, " ms"));
    }
  }
  PerSignal<double> initial;
  for (const Signal signal : all_signals()) initial[signal] = sequencer_.level(signal);
  initial[Signal::Frame] = -1;
  if (!trace.empty()) {
    // A real panel plays on without its trace. In a simulation it is part of the result, and is
    // written under the lock.
    trace_.emplace(trace, traced_signals(config), initial, disk_,
                   [this, simulated](const Error& error) {
                     if (!simulated) return warn_(error.what());
                     if (!fault_) fault_ = std::make_exception_ptr(error);
                   });
  }
  const Lock lock(mutex_);
  clock_->start([this](Lock& held) { return poll(held); });
}

// The clock's thread ends first, as it uses all the rest.
Supervisor::~Supervisor() { clock_->stop(); }

void Supervisor::set(Signal signal, double value) {
  // After a failure, the other lines must still go down in order.
  if (lines_) attempt(on_fault_, [&] { value = lines_->set(signal, value); });
  if (is_wire(signal)) {
    LVDS_LOG(Power, Info, name_of(signal), " is ", value, " at ", now() / 1ms, " ms",
             config_.wired[signal] || signal == Signal::Data ? "" : " (not wired)");
  } else {
    LVDS_LOG(Power, Debug, name_of(signal), " is ", value, " at ", now() / 1ms, " ms");
  }
  if (signal == Signal::Duty) duty_ = value;
  record(signal, value);
}

void Supervisor::record(Signal signal, double value) {
  if (listener_ != nullptr) listener_->on_signal(now(), signal, value);
  if (trace_) trace_->add(now(), signal, value);
}

void Supervisor::guard_by(const std::shared_ptr<ext::Heartbeat>& heartbeat) {
  device_.set_gate([heartbeat] { return heartbeat->lets_data_flow(); });
  const Lock lock(mutex_);
  heartbeat_ = heartbeat;
}

void Supervisor::follow_guardian() {
  LVDS_LOG(Power, Warning, "this process was stopped, and the guardian has taken the panel down");
  heartbeat_->take_back();
  interrupted_ = interrupted_ || sequencer_.has_data();
  sequencer_.power_lost();
  if (!interrupted_) return heartbeat_->allow_data();
  // The presenting thread may be in a held write, so a sleep must wait until that has ended.
  if (std::exchange(resting_, false)) sequencer_.set_power(true);
}

void Supervisor::claim_data() {
  sequencer_.data_claimed();
  last_progress_ = now();
  sent_ = 0;
  if (std::exchange(interrupted_, false)) heartbeat_->allow_data();
}

void Supervisor::note_rest() {
  if ((sleep_asked_ || standby_asked_) && link_taken_ && !interrupted_ &&
      !std::exchange(resting_, true))
    LVDS_LOG(Power, Info, "the panel goes down for ",
             standby_asked_ ? "standby" : "the machine's sleep");
}

void Supervisor::step() {
  if (heartbeat_ && !heartbeat_->beat()) follow_guardian();
  const bool is_untouched = !link_taken_ && sequencer_.is_off();
  if (off_requested_ && has_console_ && !is_untouched && !std::exchange(parked_, true))
    sequencer_.park();
  if ((off_requested_ || resting_) && !parked_) sequencer_.set_power(false);
  const std::optional<Micros> deadline = sequencer_.run();
  if (interrupted_ && sequencer_.wants_data()) claim_data();
  if (const Micros debt = sequencer_.deep_dimming_debt();
      lines_ && std::exchange(debt_kept_, debt) != debt) {
    disk_.post([this, debt] {
      if (lines_) lines_->keep_deep_dimming_debt(debt);
    });
  }
  if (off_requested_ && !sequencer_.wants_data()) device_.give_up();
  clock_->changed(fault_ ? now() : deadline.value_or(Micros::max()));
}

void Supervisor::report(Lock& lock) {
  if (trace_) trace_->send();
  const std::exception_ptr fault = std::exchange(fault_, nullptr);
  const bool restarted =
      std::exchange(restarts_reported_, sequencer_.lamp_restarts()) != sequencer_.lamp_restarts();
  if (!fault && !restarted) return;
  lock.unlock();
  if (fault) fail_(fault);
  if (restarted)
    warn_("The inverter reports that the lamp did not strike; it is switched off and on again.");
  lock.lock();
}

void Supervisor::run_until(Lock& lock, const std::function<bool()>& done) {
  step();
  clock_->wait(lock, done);
}

void Supervisor::watch() {
  if (lines_) sequencer_.set_lamp_status(lines_->lamp_failed());
  sleep_asked_ = sleep_lock_ && sleep_lock_->is_sleep_asked();
  note_rest();
  // While this thread could not run, nor could the one that feeds the link.
  if (last_progress_ && now() - next_poll_ > kPoll) last_progress_ = now();
  if (switches_ && !interrupted_ && last_progress_ && now() - *last_progress_ > kDeadLink) {
    throw Error(Error::Kind::Device,
                cat(device_.traits().name,
                    " has taken no refresh for 2 s, so the panel is turned off. Check the device "
                    "and its clock."));
  }
}

Micros Supervisor::poll(Lock& lock) {
  if (!off_requested_) attempt(on_fault_, [&] { watch(); });
  step();
  report(lock);
  return next_poll_ = now() + (switches_ || config_.wired[Signal::LampStatus] ? kPoll : kIdlePoll);
}

void Supervisor::apply(const RefreshControl& control) {
  const Mode& mode = control.mode;
  sequencer_.set_wanted(control.wanted);
  if (std::exchange(mode_, mode) == mode) return;
  record(Signal::ClockHz, static_cast<double>(mode.clock_hz));
  record(Signal::RefreshHz, mode.refresh_hz());
}

void Supervisor::take_link() {
  const Lock lock(mutex_);
  link_taken_ = true;
  note_rest();
  if (heartbeat_) heartbeat_->note_link_taken();
}

bool Supervisor::wait_until_awake() {
  Lock lock(mutex_);
  while (!off_requested_) {
    if (sleep_lock_) sleep_lock_->hold();
    sleep_asked_ = sleep_lock_ && sleep_lock_->is_sleep_asked();
    resting_ = sleep_asked_ || standby_asked_;
    if (!resting_) break;
    run_until(lock, [&] { return off_requested_ || sequencer_.is_off(); });
    if (sleep_lock_ && sequencer_.is_off()) sleep_lock_->release();
    if (trace_) trace_->send();
    clock_->wait_for_others(lock,
                            [&] { return off_requested_ || (!sleep_asked_ && !standby_asked_); });
  }
  return !off_requested_;
}

void Supervisor::wait_until_link_may_stop() {
  Lock lock(mutex_);
  run_until(lock, [&] {
    return parked_ ? sequencer_.rests() : sequencer_.must_stop_data() || !sequencer_.has_data();
  });
}

void Supervisor::link_runs_on() {
  LVDS_LOG(Power, Warning, "the link cannot be stopped, so the supply stays on");
  const Lock lock(mutex_);
  parked_ = off_requested_ = true;
  sequencer_.park();
  step();
}

void Supervisor::forget_console() {
  const Lock lock(mutex_);
  if (!std::exchange(has_console_, false)) return;
  parked_ = false;
  sequencer_.unpark();
}

void Supervisor::darken() {
  LVDS_LOG(Power, Info, "the backlight goes off for a mode set");
  Lock lock(mutex_);
  last_progress_.reset();
  sequencer_.darken();
  run_until(lock, [&] { return sequencer_.rests() || sequencer_.must_stop_data(); });
}

void Supervisor::link_restarted() {
  const Lock lock(mutex_);
  sequencer_.link_restarted();
  sent_ = 0;
}

void Supervisor::link_stopped() {
  const Lock lock(mutex_);
  if (sequencer_.has_data()) sequencer_.data_stopped();
  if (std::exchange(interrupted_, false)) heartbeat_->allow_data();
  last_progress_.reset();
  step();
}

bool Supervisor::power_up(const RefreshControl& first) {
  Lock lock(mutex_);
  apply(first);
  const auto stays_down = [&] { return off_requested_ || resting_; };
  if (!stays_down()) sequencer_.set_power(true);
  run_until(lock, [&] { return stays_down() || sequencer_.wants_data(); });
  if (stays_down()) return false;
  claim_data();
  return true;
}

void Supervisor::skip_to_lit() {
  Lock lock(mutex_);
  last_progress_.reset();
  sequencer_.data_confirmed();
  run_until(lock, [&] { return off_requested_ || resting_ || sequencer_.is_settled(); });
}

void Supervisor::begin_refresh(const RefreshControl& control) {
  const Lock lock(mutex_);
  if (!interrupted_) sequencer_.data_started();
  apply(control);
  step();
  if (frame_ >= 0 || control.playing) record(Signal::Frame, static_cast<double>(++frame_));
}

bool Supervisor::end_refresh(const RefreshControl& control) {
  Lock lock(mutex_);
  clock_->refresh_sent(lock, control.mode.period_ns());
  last_progress_ = now();
  // Some devices return before they have sent a whole refresh, and are sure to have started.
  const double early = device_.traits().lag + (device_.traits().returns_at_start ? 1 : 0);
  const bool too_soon = config_.wired[Signal::Backlight] && static_cast<double>(sent_++) < early;
  if (!off_requested_ && !interrupted_ && !too_soon && !sequencer_.is_data_confirmed()) {
    sequencer_.data_confirmed();
    step();
  }

  return sequencer_.is_lit();
}

bool Supervisor::must_stop_link() {
  const Lock lock(mutex_);
  if (interrupted_) return off_requested_;
  return parked_ ? sequencer_.rests() : sequencer_.must_stop_data();
}

void Supervisor::wait_until_off() {
  Lock lock(mutex_);
  run_until(lock, [&] { return parked_ ? sequencer_.rests() : sequencer_.is_off(); });
  if (sleep_lock_) sleep_lock_->release();
  if (listener_ != nullptr) listener_->on_end(now());
  report(lock);
  lock.unlock();
  disk_.flush();
}

void Supervisor::request_off() {
  const Lock lock(mutex_);
  if (!std::exchange(off_requested_, true)) LVDS_LOG(Power, Info, "taking the panel down");
  clock_->changed(now());
}

void Supervisor::set_standby(bool standby) {
  const Lock lock(mutex_);
  if (std::exchange(standby_asked_, standby) == standby) return;
  note_rest();
  clock_->changed(now());
}

bool Supervisor::is_resting() {
  const Lock lock(mutex_);
  return resting_;
}

bool Supervisor::is_off_requested() {
  const Lock lock(mutex_);
  return off_requested_;
}

bool Supervisor::holds_full_duty() {
  const Lock lock(mutex_);
  return sequencer_.holds_full_duty();
}

double Supervisor::level(Signal signal) {
  const Lock lock(mutex_);
  return signal == Signal::Duty ? duty_ : sequencer_.level(signal);
}

std::vector<std::pair<Signal, int>> Supervisor::claims() const {
  return lines_ ? lines_->claims() : std::vector<std::pair<Signal, int>>{};
}

}  // namespace lvds
