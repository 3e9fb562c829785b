#include "power/supervisor.h"

#include <cmath>

namespace lvds {
namespace {

using namespace std::chrono_literals;

constexpr Micros kPoll = 100ms;
// With no line to watch, only the trace waits for it.
constexpr Micros kIdlePoll = 1s;
// A lit panel whose device takes no refresh for this long is turned off.
constexpr Micros kDeadLink = 2s;

// A wire that the board does not drive has no known level.
SignalSet traced_signals(const Hookup& hookup) {
  SignalSet traced = hookup.profile.signals();
  for (const Signal signal : all_signals()) {
    if (is_wire(signal) && signal != Signal::Data && !hookup.wired[signal]) traced[signal] = false;
  }
  return traced;
}

}  // namespace

Supervisor::Supervisor(const Hookup& hookup, ext::Device& device, const std::string& trace,
                       SignalListener* listener, Fail fail, Warn warn)
    : hookup_(hookup),
      device_(device),
      listener_(listener),
      simulated_(device.traits().simulated),
      fail_(std::move(fail)),
      warn_(std::move(warn)),
      sequencer_(hookup.profile, hookup.wired, *this),
      disk_(simulated_ ? nullptr : "lvds-disk") {
  if (!simulated_) {
    BoardLines& lines = lines_.emplace(hookup.board, hookup.profile.backlight.duty_percent);
    const Micros off_for = lines.off_for();
    sequencer_.adopt(lines.found_on(), Supervisor::now() - off_for);
    if (hookup.profile.backlight.deep_dimming) debt_kept_ = lines.recall_deep_dimming_debt();
    sequencer_.inherit_deep_dimming_debt(debt_kept_);
  }
  PerSignal<double> initial;
  for (const Signal signal : all_signals()) initial[signal] = sequencer_.level(signal);
  initial[Signal::Frame] = -1;
  if (!trace.empty()) {
    // A real panel plays on without its trace. In a simulation it is part of the result, and is
    // written under the lock.
    trace_.emplace(trace, traced_signals(hookup), initial, disk_, [this](const ext::Error& error) {
      if (!simulated_) return warn_(error.what());
      if (!fault_) fault_ = std::make_exception_ptr(error);
    });
  }
  if (!simulated_) watcher_ = std::thread([this] { watch(); });
}

Supervisor::~Supervisor() {
  {
    const Lock lock(mutex_);
    quit_ = true;
  }
  to_watcher_.notify_one();
  if (watcher_.joinable()) watcher_.join();
}

Micros Supervisor::now() {
  if (simulated_) return Micros(std::llround(simulated_ns_ / 1000));
  return std::chrono::duration_cast<Micros>(std::chrono::steady_clock::now() - start_);
}

void Supervisor::set(Signal signal, double value) {
  try {
    if (lines_) value = lines_->set(signal, value);
  } catch (const std::exception&) {
    // The other lines must still go down in order.
    if (!fault_) fault_ = std::current_exception();
    off_requested_ = true;
  }
  if (signal == Signal::Duty) duty_ = value;
  record(signal, value);
}

void Supervisor::record(Signal signal, double value) {
  if (listener_ != nullptr) listener_->on_signal(now(), signal, value);
  if (trace_) trace_->add(now(), signal, value);
}

void Supervisor::step() {
  if (off_requested_ && hookup_.console_takes_link && !std::exchange(parked_, true))
    sequencer_.park();
  if (off_requested_ && !parked_) sequencer_.set_power(false);
  const std::optional<Micros> before = std::exchange(deadline_, sequencer_.run());
  if (const Micros debt = sequencer_.deep_dimming_debt();
      lines_ && std::exchange(debt_kept_, debt) != debt) {
    disk_.post([this, debt] {
      if (lines_) lines_->keep_deep_dimming_debt(debt);
    });
  }
  if (off_requested_ && !sequencer_.wants_data()) device_.give_up();
  changed_.notify_all();
  if (fault_ || (deadline_ && deadline_ != before)) to_watcher_.notify_one();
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

template <typename Condition>
void Supervisor::run_until(Lock& lock, Condition done) {
  for (step(); !done(); step()) {
    if (!simulated_) return changed_.wait(lock, done);
    if (!deadline_) return;
    simulated_ns_ = static_cast<double>(deadline_->count()) * 1000;
  }
}

void Supervisor::watch() {
  pthread_setname_np(pthread_self(), "lvds-power");
  ext::block_write_signals();
  if (!claims().empty() || hookup_.wired[Signal::Backlight]) ext::make_urgent(ext::Urgency::Power);
  Lock lock(mutex_);
  while (!quit_) {
    try {
      if (lines_ && !off_requested_) sequencer_.set_lamp_status(lines_->lamp_failed());
      if ((hookup_.wired[Signal::Vdd] || hookup_.wired[Signal::Backlight]) && !off_requested_ &&
          last_progress_ && now() - *last_progress_ > kDeadLink) {
        throw Error(Error::Kind::Device,
                    cat(device_.traits().name,
                        " has taken no refresh for 2 s, so the "
                        "panel is turned off. Check the device and its clock."));
      }
    } catch (const std::exception&) {
      fault_ = std::current_exception();
      off_requested_ = true;
    }
    step();
    report(lock);
    const bool has_lines = hookup_.wired[Signal::Vdd] || hookup_.wired[Signal::Backlight] ||
                           hookup_.wired[Signal::LampStatus];
    const Micros poll = now() + (has_lines ? kPoll : kIdlePoll);
    if (!quit_) to_watcher_.wait_until(lock, start_ + std::min(poll, deadline_.value_or(poll)));
  }
}

void Supervisor::apply(const Demand& demand) {
  const Mode& mode = demand.mode;
  sequencer_.set_wish(demand.wish);
  if (std::exchange(mode_, mode) == mode) return;
  record(Signal::ClockHz, static_cast<double>(mode.clock_hz));
  record(Signal::RefreshHz, mode.refresh_hz());
}

void Supervisor::wait_until_link_may_stop() {
  Lock lock(mutex_);
  run_until(lock, [&] {
    return parked_ ? sequencer_.rests() : sequencer_.must_stop_data() || !sequencer_.has_data();
  });
}

void Supervisor::link_runs_on() {
  const Lock lock(mutex_);
  parked_ = off_requested_ = true;
  sequencer_.park();
  step();
}

void Supervisor::darken() {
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
  last_progress_.reset();
  step();
}

bool Supervisor::power_up(const Demand& first) {
  Lock lock(mutex_);
  apply(first);
  if (!off_requested_) sequencer_.set_power(true);
  run_until(lock, [&] { return off_requested_ || sequencer_.wants_data(); });
  if (off_requested_) return false;
  sequencer_.data_claimed();
  last_progress_ = now();
  if (simulated_) {
    sequencer_.data_confirmed();
    run_until(lock, [&] { return sequencer_.is_settled(); });
  }
  return true;
}

void Supervisor::begin_refresh(const Demand& demand) {
  const Lock lock(mutex_);
  sequencer_.data_started();
  apply(demand);
  step();
  if (frame_ >= 0 || demand.playing) record(Signal::Frame, static_cast<double>(++frame_));
}

bool Supervisor::end_refresh(const Demand& demand) {
  Lock lock(mutex_);
  simulated_ns_ += demand.mode.period_ns();
  last_progress_ = now();
  // Some devices return before they have sent a whole refresh, and are sure to have started.
  const double early = device_.traits().lag + (device_.traits().returns_at_start ? 1 : 0);
  const bool too_soon = hookup_.wired[Signal::Backlight] && static_cast<double>(sent_++) < early;
  if (!simulated_ && !off_requested_ && !too_soon && !sequencer_.is_data_confirmed()) {
    sequencer_.data_confirmed();
    step();
  }
  if (simulated_) report(lock);
  return sequencer_.is_lit();
}

bool Supervisor::may_skip_refreshes() {
  const Lock lock(mutex_);
  last_progress_ = now();
  return !trace_ && listener_ == nullptr && !off_requested_ && sequencer_.is_lit();
}

bool Supervisor::must_stop_link() {
  const Lock lock(mutex_);
  if (parked_) return sequencer_.rests();
  return simulated_ ? off_requested_ : sequencer_.must_stop_data();
}

void Supervisor::wait_until_off() {
  Lock lock(mutex_);
  run_until(lock, [&] { return parked_ ? sequencer_.rests() : sequencer_.is_off(); });
  if (listener_ != nullptr) listener_->on_end(now());
  report(lock);
  lock.unlock();
  disk_.flush();
}

void Supervisor::request_off() {
  const Lock lock(mutex_);
  off_requested_ = true;
  // Simulated time belongs to the presenting thread.
  if (!simulated_) step();
}

bool Supervisor::holds_full_duty() {
  const Lock lock(mutex_);
  return !simulated_ && sequencer_.holds_full_duty();
}

double Supervisor::level(Signal signal) {
  const Lock lock(mutex_);
  return signal == Signal::Duty ? duty_ : sequencer_.level(signal);
}

std::vector<std::pair<Signal, int>> Supervisor::claims() const {
  return lines_ ? lines_->claims() : std::vector<std::pair<Signal, int>>{};
}

}  // namespace lvds
