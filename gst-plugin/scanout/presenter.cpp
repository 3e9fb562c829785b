// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/presenter.h"

#include <cmath>

namespace lvds {
namespace {

// A clock that is this far from its mode's is another one, and not a crystal's error or jitter. A
// driver with no vblanks to wait for is sent refreshes 0.5% fast.
constexpr double kOtherClock = 0.006;

RefreshControl control_of(const Refresh& refresh, const PanelConfig& config) {
  const Controls& controls = refresh.picture.controls;
  const Mode& mode = refresh.picture.mode.mode;
  PinState wanted{{controls.dimming, controls.deep_dimming, refresh.drawn.opc_factor},
                  controls.analog_dimming};
  wanted.options[Signal::LvdsSelect] = config.link.mapping == Mapping::Jeida;
  wanted.options[Signal::BitSelect] = config.link.depth == 10;
  wanted.options[Signal::OpcEnable] = opc_for(controls.picture.opc, config.wired) == Opc::Panel;
  wanted.options[Signal::Aging] = controls.aging;
  wanted.options[Signal::NoSignalPattern] = controls.no_signal_pattern;
  wanted.band = mode.band;
  wanted.pwm_hz = pwm_frequency(config.profile, config.board, mode);
  return {mode, wanted, refresh.picture.playing};
}

}  // namespace

Presenter::Presenter(const OpenPanel& panel, SharedScheduler& shared, Supervisor& power,
                     Calls calls)
    : panel_(panel),
      device_(*panel.device),
      timer_(panel, shared, power),
      power_(power),
      calls_(std::move(calls)) {
  if (!panel.kernel_switches()) return;
  host_.emplace(panel.profile.power, panel.host());
  found_running_ = device_.native().running.has_value();
  host_is_down_ = !found_running_;
}

void Presenter::stop_host() {
  if (host_ && !host_is_down_) host_->take_down([&] { device_.stop_link(); });
  host_is_down_ = true;
}

// A mode set stops the link, so the lamp is dark for it.
void Presenter::show(const Refresh& refresh) {
  const ext::Timing& timing = refresh.picture.mode.timing;
  const auto& surface = refresh.drawn.surface;
  if ((!last_ && !host_) || !device_.needs_mode_set(*surface, timing)) {
    device_.present(surface, timing);
    if (host_ && !last_) host_->release(true);  // a killed player may have left it dark
    return;
  }
  power_.darken();
  stop_host();
  if (host_) host_->wait_while_off();
  device_.present(surface, timing);
  host_is_down_ = false;
  if (host_) host_->release(true);
  power_.link_restarted();
}

void Presenter::measure(const Mode& mode) {
  if (!last_ || last_->picture.mode.mode != mode) meter_ = {};
  const auto period = meter_.add(std::chrono::nanoseconds(monotonic_now()).count());
  if (!period) return;
  // A whole multiple is this thread missing flips, and no other clock.
  const double ratio = *period / mode.period_ns();
  const bool is_multiple = std::abs(ratio / std::round(ratio) - 1) < kOtherClock;
  timer_.note_period(is_multiple ? *period / std::round(ratio) : *period);
  if (is_multiple) return;
  timer_.correct_period(mode, *period);
  calls_.wrong_period(mode, *period);
}

void Presenter::send(const Refresh& refresh) {
  const ext::Traits& traits = device_.traits();
  // The pins and the lamp change with the refresh that reaches the panel now, or next.
  on_their_way_.push_back(control_of(refresh, panel_));
  const RefreshControl control = on_their_way_.front();
  if (std::ssize(on_their_way_) > static_cast<int>(traits.lag)) on_their_way_.pop_front();
  const auto at_boundary = [&] {
    timer_.started(refresh.index);
    power_.begin_refresh(control);
  };
  if (!traits.returns_at_start) at_boundary();
  show(refresh);
  if (traits.returns_at_start) at_boundary();
  if (traits.returns_at_start && !traits.takes_raster) measure(refresh.picture.mode.mode);
  last_ = {refresh.picture, refresh.index, {}};
  timer_.sent(refresh, power_.end_refresh(control));
}

// After a failure it keeps trying, because the panel needs data until its lamp has been off a
// while.
void Presenter::feed() {
  while (!power_.must_stop_link()) {
    const std::optional<Refresh> refresh = timer_.next_refresh();
    if (!refresh || power_.must_stop_link()) return;
    attempt(calls_.fail, [&] { send(*refresh); });
  }
}

void Presenter::stop_link(Stop stop) {
  power_.wait_until_link_may_stop();
  const bool cuts_supply = panel_.switches_power() && panel_.wired[Signal::Vdd];
  // Otherwise the link is the host's to stop, or is handed back as it runs.
  if (!cuts_supply && (stop == Stop::ForGood || host_)) return power_.link_stopped();
  attempt(calls_.fail, [&] {
    if (!cuts_supply || !last_ || !panel_.profile.rsds || !panel_.wire.lanes) return;
    const DeviceMode& mode = last_->picture.mode;
    const std::shared_ptr<ext::Surface> black = calls_.discharge(mode.mode, last_->index + 1);
    if (!black) return;
    device_.present(black, mode.timing);
    if (!device_.traits().returns_at_start) return;
    std::this_thread::sleep_for(std::chrono::duration<double, std::nano>(
        (1 + device_.traits().lag) * mode.mode.period_ns()));
  });
  // A card that another has taken goes on sending, and a link must never run with the supply off.
  const bool stopped = attempt(
      calls_.fail, [&] { stop == Stop::ForGood ? device_.stop_link() : device_.suspend_link(); });
  if (!stopped && cuts_supply && device_.traits().kind == ext::DeviceKind::Kms &&
      power_.level(Signal::Vdd) != 0)
    return power_.link_runs_on();
  power_.link_stopped();
}

void Presenter::hand_back() {
  if (!host_) {
    if (!panel_.wired[Signal::Vdd]) device_.hand_back(false);
    return;
  }
  const bool restarts = device_.hand_back_needs_mode_set();
  if (restarts) attempt(calls_.fail, [&] { stop_host(); });
  if (restarts && (found_running_ || device_.traits().host.console))
    attempt(calls_.fail, [&] { host_->wait_while_off(); });
  device_.hand_back(false);
  attempt(calls_.fail, [&] { host_->release(restarts && found_running_); });
}

// For standby, or for the machine's sleep.
void Presenter::rest() {
  stop_link(Stop::ForAWhile);
  timer_.rest();
  stop_host();
  meter_ = {};
  on_their_way_.clear();
}

// Returns when the panel is to go down for good.
void Presenter::play() {
  if (!timer_.first_refresh()) return;
  power_.take_link();
  if (panel_.console_takes_link) stop_link();
  if (power_.is_resting()) rest();
  // Data is due soon after VDD, so the picture and the device are both ready before it rises.
  while (device_.connect() && power_.wait_until_awake()) {
    std::optional<Refresh> first = timer_.first_refresh();
    if (!first) return;
    const RefreshControl control = control_of(*first, panel_);
    first.reset();
    if (power_.power_up(control)) {
      if (device_.traits().simulated) power_.skip_to_lit();
      feed();
    }
    if (power_.is_off_requested() || (device_.traits().simulated && !power_.is_resting())) return;
    rest();
  }
}

void Presenter::run() {
  // A panel that was left on goes down first, and none may come up with data on its link. A
  // console's is left alone until there is a picture.
  if (!panel_.console_takes_link) stop_link();
  attempt(calls_.fail, [&] { play(); });
  power_.request_off();
  calls_.feeding_ends();
  if (panel_.console_takes_link && !device_.is_unplugged()) {
    power_.wait_until_link_may_stop();
    device_.hand_back(true);
  } else {
    power_.forget_console();
    stop_link();
    hand_back();
  }
  power_.wait_until_off();
}

}  // namespace lvds
