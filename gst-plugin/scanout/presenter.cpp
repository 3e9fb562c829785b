#include "scanout/presenter.h"

#include <cmath>

namespace lvds {
namespace {

// A clock that is this far from its mode's is another one, and not a crystal's error or jitter. A
// driver with no blanks to wait for is sent refreshes 0.5% fast.
constexpr double kOtherClock = 0.006;

Demand demand_of(const Refresh& refresh, const Hookup& hookup) {
  const Controls& controls = refresh.picture.controls;
  const Mode& mode = refresh.picture.mode.mode;
  Wish wish{{controls.dimming, controls.deep_dimming, refresh.drawn.opc_factor},
            controls.analog_dimming};
  wish.options[Signal::LvdsSelect] = hookup.link.mapping == Mapping::Jeida;
  wish.options[Signal::BitSelect] = hookup.link.depth == 10;
  wish.options[Signal::OpcEnable] = opc_for(controls.picture.opc, hookup.wired) == Opc::Panel;
  wish.options[Signal::Aging] = controls.aging;
  wish.options[Signal::NoSignalPattern] = controls.no_signal_pattern;
  wish.band = mode.band;
  wish.pwm_hz = pwm_frequency(hookup.profile, hookup.board, mode);
  return {mode, wish, refresh.picture.playing};
}

}  // namespace

Presenter::Presenter(const Connection& connection, Handover& handover, Supervisor& power,
                     Calls calls)
    : connection_(connection),
      device_(*connection.device),
      handover_(handover),
      power_(power),
      calls_(std::move(calls)) {
  if (!connection.kernel_switches()) return;
  host_.emplace(connection.profile.power, connection.host());
  found_running_ = device_.native().running.has_value();
  host_is_down_ = !found_running_;
}

template <typename Work>
bool Presenter::attempt(Work work) {
  try {
    work();
    return true;
  } catch (const std::exception&) {
    calls_.fail(std::current_exception());
    return false;
  }
}

// A mode set stops the link, so the lamp is dark for it.
void Presenter::show(const Refresh& refresh) {
  const ext::Timing& timing = refresh.picture.mode.timing;
  const auto& surface = refresh.drawn.surface;
  if ((!last_ && !host_) || !device_.needs_mode_set(*surface, timing))
    return device_.present(surface, timing);
  power_.darken();
  if (host_) {
    if (!host_is_down_) host_->take_down([&] { device_.stop_link(); });
    host_is_down_ = true;
    host_->wait_while_off();
  }
  device_.present(surface, timing);
  host_is_down_ = false;
  if (host_) host_->release(true);
  power_.link_restarted();
}

void Presenter::measure(const Mode& mode) {
  if (!last_ || last_->picture.mode.mode != mode) meter_ = {};
  const auto period = meter_.add(std::chrono::nanoseconds(monotonic_now()).count());
  if (!period || std::abs(*period / mode.period_ns() - 1) < kOtherClock) return;
  // A whole multiple is this thread missing flips, and no other clock.
  const double ratio = *period / mode.period_ns();
  if (std::abs(ratio / std::round(ratio) - 1) < kOtherClock) return;
  handover_.correct_period(mode, *period);
  calls_.wrong_period(mode, *period);
}

void Presenter::send(const Refresh& refresh) {
  const ext::Traits& traits = device_.traits();
  // The pins and the lamp change with the refresh that reaches the glass now, or next.
  on_their_way_.push_back(demand_of(refresh, connection_));
  const Demand demand = on_their_way_.front();
  if (std::ssize(on_their_way_) > static_cast<int>(traits.lag)) on_their_way_.pop_front();
  const auto at_boundary = [&] {
    handover_.observe(refresh.index);
    power_.begin_refresh(demand);
  };
  if (!traits.returns_at_start) at_boundary();
  show(refresh);
  if (traits.returns_at_start) at_boundary();
  if (traits.returns_at_start && !traits.takes_raster) measure(refresh.picture.mode.mode);
  last_ = {refresh.picture, refresh.index, {}};
  handover_.sent(refresh, power_.end_refresh(demand));
}

// Where the device repeats a refresh by itself and no pin changes, there is nothing to do but wait.
void Presenter::sleep_through_repeats() {
  while (true) {
    const Outlook outlook =
        handover_.look_ahead(meter_.done() && device_.can_repeat() && power_.may_skip_refreshes());
    if (!outlook.expects_picture) calls_.frames_wanted();
    if (outlook.repeats == 0) return;
    device_.repeat(outlook.repeats);
  }
}

// After a failure it keeps trying, because the panel needs data until its lamp has been off a
// while.
void Presenter::feed() {
  while (!power_.must_stop_link()) {
    const std::optional<Refresh> refresh = handover_.next_refresh();
    if (!refresh || power_.must_stop_link()) return;
    if (attempt([&] { send(*refresh); })) {
      sleep_through_repeats();
    } else {
      calls_.frames_wanted();
    }
  }
}

void Presenter::stop_link() {
  power_.wait_until_link_may_stop();
  if (!connection_.switches_power() || !connection_.wired[Signal::Vdd])
    return power_.link_stopped();
  attempt([&] {
    if (!last_ || !connection_.profile.rsds || !connection_.wire.lanes) return;
    const DeviceMode& mode = last_->picture.mode;
    const std::shared_ptr<ext::Surface> black = calls_.discharge(mode.mode, last_->index + 1);
    if (!black) return;
    device_.present(black, mode.timing);
    if (!device_.traits().returns_at_start) return;
    std::this_thread::sleep_for(std::chrono::duration<double, std::nano>(
        (1 + device_.traits().lag) * mode.mode.period_ns()));
  });
  // A card that another has taken goes on sending, and a link must never run with the supply off.
  const bool stopped = attempt([&] { device_.stop_link(); });
  if (!stopped && device_.hold().kind == ext::DeviceKind::Kms && power_.level(Signal::Vdd) != 0)
    return power_.link_runs_on();
  power_.link_stopped();
}

void Presenter::hand_back() {
  if (!host_) return;
  const bool restarts = device_.hand_back_needs_mode_set();
  if (restarts && !host_is_down_) attempt([&] { host_->take_down([&] { device_.stop_link(); }); });
  if (restarts && (found_running_ || device_.traits().host.console))
    attempt([&] { host_->wait_while_off(); });
  device_.hand_back(false);
  attempt([&] { host_->release(restarts && found_running_); });
}

void Presenter::run() {
  // A panel that was left on goes down first, and none may come up with data on its link.
  stop_link();
  attempt([&] {
    // Data is due soon after VDD, so the picture and the device are both ready before it rises.
    std::optional<Refresh> first = handover_.first_refresh();
    if (!first || !device_.connect() || !power_.power_up(demand_of(*first, connection_))) return;
    first.reset();
    feed();
  });
  power_.request_off();
  calls_.feeding_ends();
  if (connection_.console_takes_link) {
    power_.wait_until_link_may_stop();
    device_.hand_back(true);
  } else {
    stop_link();
    hand_back();
  }
  power_.wait_until_off();
}

}  // namespace lvds
