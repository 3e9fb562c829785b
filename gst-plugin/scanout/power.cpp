#include "scanout/power.h"

#include <cmath>

namespace lvds {
namespace {

using namespace std::chrono_literals;

constexpr Micros kPoll = 100ms;
// A lit panel whose device takes no refresh for this long is turned off.
constexpr Micros kDeadLink = 2s;

// A wire that the board does not drive has no known level.
SignalSet traced_signals(const Setup& setup) {
  SignalSet traced = setup.profile.signals();
  for (const Signal signal : all_signals()) {
    if (is_wire(signal) && signal != Signal::Data && !setup.wired[signal]) traced[signal] = false;
  }
  return traced;
}

}  // namespace

Power::Power(const Setup& setup, Fail fail, Warn warn)
    : setup_(setup),
      simulated_(setup.device->traits().simulated),
      fail_(std::move(fail)),
      warn_(std::move(warn)),
      trace_(traced_signals(setup)),
      sequencer_(setup.profile, setup.wired, *this) {
  if (!setup.settings.trace.empty()) trace_file_.emplace(setup.settings.trace);
  if (!simulated_) {
    const BoardLines& lines = lines_.emplace(setup.board);
    const Micros off_for = lines.off_for();
    sequencer_.adopt(lines.found_on(), Power::now() - off_for);
    debt_kept_ = lines.deep_dimming_debt();
    sequencer_.inherit_deep_dimming_debt(debt_kept_);
  }
  PerSignal<double> initial;
  for (const Signal signal : all_signals()) initial[signal] = sequencer_.level(signal);
  initial[Signal::Frame] = -1;
  trace_text_ = trace_.header(initial);
  if (!simulated_) watcher_ = std::thread([this] { watch(); });
}

Power::~Power() {
  {
    const Lock lock(mutex_);
    quit_ = true;
  }
  to_watcher_.notify_one();
  if (watcher_.joinable()) watcher_.join();
}

Micros Power::now() {
  if (simulated_) return Micros(std::llround(simulated_ns_ / 1000));
  return std::chrono::duration_cast<Micros>(std::chrono::steady_clock::now() - start_);
}

void Power::set(Signal signal, double value) {
  try {
    if (lines_) lines_->set(signal, value);
  } catch (const std::exception&) {
    // The other lines must still go down in order.
    if (!fault_) fault_ = std::current_exception();
    off_requested_ = true;
  }
  record(signal, value);
}

void Power::record(Signal signal, double value) {
  if (setup_.virtual_panel != nullptr) setup_.virtual_panel->on_signal(now(), signal, value);
  if (!trace_file_) return;
  trace_text_ += trace_.change(now(), signal, value);
  trace_started_ = true;
}

// After each step, never inside one: a slow disk must not come between two lines.
void Power::write_trace() {
  if (!trace_file_ || !trace_started_ || trace_text_.empty()) return;
  try {
    trace_file_->append(std::exchange(trace_text_, {}));
  } catch (const std::exception&) {
    if (!fault_) fault_ = std::current_exception();
    trace_file_.reset();
  }
}

void Power::step() {
  if (off_requested_) sequencer_.set_power(false);
  const std::optional<Micros> before = std::exchange(deadline_, sequencer_.run());
  if (const Micros debt = sequencer_.deep_dimming_debt();
      lines_ && std::exchange(debt_kept_, debt) != debt) {
    lines_->keep_deep_dimming_debt(debt);
  }
  if (off_requested_ && !sequencer_.wants_data()) setup_.device->give_up();
  changed_.notify_all();
  if (fault_ || (deadline_ && deadline_ != before)) to_watcher_.notify_one();
}

void Power::report(Lock& lock) {
  write_trace();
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
void Power::run_until(Lock& lock, Condition done) {
  for (step(); !done(); step()) {
    if (!simulated_) return changed_.wait(lock, done);
    if (!deadline_) return;
    simulated_ns_ = static_cast<double>(deadline_->count()) * 1000;
  }
}

void Power::watch() {
  pthread_setname_np(pthread_self(), "lvds-power");
  ext::block_write_signals();
  Lock lock(mutex_);
  while (!quit_) {
    try {
      if (lines_ && !off_requested_) sequencer_.set_lamp_status(lines_->lamp_failed());
      if (setup_.switches_power() && !off_requested_ && last_progress_ &&
          now() - *last_progress_ > kDeadLink) {
        throw Error(Error::Kind::Device,
                    cat(setup_.device->traits().name,
                        " has taken no refresh for 2 s, so the "
                        "panel is turned off. Check the device and its clock."));
      }
    } catch (const std::exception&) {
      fault_ = std::current_exception();
      off_requested_ = true;
    }
    step();
    report(lock);
    const Micros poll = now() + kPoll;
    if (!quit_) to_watcher_.wait_until(lock, start_ + std::min(poll, deadline_.value_or(poll)));
  }
}

void Power::apply(const Refresh& refresh) {
  const Controls& controls = refresh.picture.controls;
  const Mode& mode = refresh.picture.mode.mode;
  Wish wish{{controls.dimming, controls.deep_dimming, refresh.drawn.opc_factor},
            controls.analog_dimming};
  wish.options[Signal::LvdsSelect] = setup_.link.mapping == Mapping::Jeida;
  wish.options[Signal::BitSelect] = setup_.link.depth == 10;
  wish.options[Signal::OpcEnable] = setup_.opc_for(controls.picture.opc) == Opc::Panel;
  wish.options[Signal::Aging] = controls.aging;
  wish.options[Signal::NoSignalPattern] = controls.no_signal_pattern;
  wish.band = mode.band;
  wish.pwm_hz = pwm_frequency(setup_.profile, setup_.board, mode);
  sequencer_.set_wish(wish);
  if (std::exchange(mode_, mode) == mode) return;
  record(Signal::ClockHz, static_cast<double>(mode.clock_hz));
  record(Signal::RefreshHz, mode.refresh_hz());
}

void Power::wait_until_link_may_stop() {
  Lock lock(mutex_);
  run_until(lock, [&] { return sequencer_.must_stop_data() || !sequencer_.has_data(); });
}

void Power::link_stopped() {
  const Lock lock(mutex_);
  if (sequencer_.has_data()) sequencer_.data_stopped();
  last_progress_.reset();
  step();
}

bool Power::power_up(const Refresh& first) {
  Lock lock(mutex_);
  apply(first);
  sequencer_.set_power(!off_requested_);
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

void Power::begin_refresh(const Refresh& refresh) {
  const Lock lock(mutex_);
  sequencer_.data_started();
  apply(refresh);
  step();
  if (frame_ >= 0 || refresh.picture.playing) record(Signal::Frame, static_cast<double>(++frame_));
}

bool Power::end_refresh(const Refresh& refresh) {
  Lock lock(mutex_);
  simulated_ns_ += refresh.picture.mode.mode.period_ns();
  last_progress_ = now();
  // Such a device has sent a whole refresh, and is sure to have started, only at its second return.
  const bool too_soon = !std::exchange(sent_any_, true) && setup_.wired[Signal::Backlight] &&
                        setup_.device->traits().returns_at_start;
  if (!simulated_ && !off_requested_ && !too_soon) {
    sequencer_.data_confirmed();
    step();
  }
  if (simulated_) report(lock);
  return sequencer_.is_lit();
}

bool Power::must_stop_link() {
  const Lock lock(mutex_);
  return simulated_ ? off_requested_ : sequencer_.must_stop_data();
}

void Power::wait_until_off() {
  Lock lock(mutex_);
  run_until(lock, [&] { return sequencer_.is_off(); });
  if (setup_.virtual_panel != nullptr) setup_.virtual_panel->on_end(now());
  report(lock);
}

void Power::request_off() {
  const Lock lock(mutex_);
  off_requested_ = true;
  // Simulated time belongs to the presenting thread.
  if (!simulated_) step();
}

bool Power::holds_full_duty() {
  const Lock lock(mutex_);
  return !simulated_ && sequencer_.holds_full_duty();
}

double Power::level(Signal signal) {
  const Lock lock(mutex_);
  return sequencer_.level(signal);
}

}  // namespace lvds
