#include "scanout/scanout.h"

namespace lvds {
namespace {

Connection checked_connection(const Settings& settings, const Controls& controls) {
  Connection connection(settings);
  connection.check(controls);
  return connection;
}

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

Scanout::Scanout(const Settings& settings, const Controls& controls, ScanoutEvents events)
    : events_(std::move(events)),
      connection_(checked_connection(settings, controls)),
      modes_(connection_, events_.warned),
      handover_(connection_),
      ring_(std::make_shared<Ring>(
          std::max<size_t>(connection_.device->traits().surfaces, connection_.phases() + 2))),
      composer_(connection_,
                {*connection_.device, connection_.wire, connection_.depth, settings.threads},
                events_.warned),
      power_(
          connection_, *connection_.device, settings.trace, connection_.virtual_panel,
          [this](const std::exception_ptr& error) { fail(error); }, events_.warned) {
  set_controls(controls);
  drawer_ = std::thread([this] { attempt([&] { draw(); }); });
  presenter_ = std::thread([this] { present(); });
}

void Scanout::stop() {
  if (!presenter_.joinable()) return;
  power_.request_off();
  handover_.stop();
  presenter_.join();
  drawer_.join();
}

void Scanout::set_controls(const Controls& controls) {
  connection_.check(controls);
  handover_.set_controls(controls);
}

Outcome Scanout::wait_until_seen() {
  // A stream's reader may take its time, and nothing says that it is a panel.
  const ext::Traits& traits = connection_.device->traits();
  const bool is_stream =
      traits.pace != ext::Pace::None && traits.takes_raster && !traits.timing_is_final;
  return is_stream && !connection_.switches_power() ? Outcome::Done : handover_.wait_until_seen();
}

Outcome Scanout::finish() {
  const Outcome outcome = handover_.finish();
  if (outcome != Outcome::Done || connection_.virtual_panel == nullptr) return outcome;
  return attempt([&] { connection_.virtual_panel->save_snapshot(); }) ? outcome : Outcome::Stopped;
}

template <typename Work>
bool Scanout::attempt(Work work) {
  try {
    work();
    return true;
  } catch (const std::exception&) {
    fail(std::current_exception());
    return false;
  }
}

// The lamp goes first. The pipeline is stopped last, so that this error is the first that it sees.
void Scanout::fail(const std::exception_ptr& error) {
  power_.request_off();
  if (failed_.exchange(true)) return;
  events_.failed(error);
  handover_.stop();
}

void Scanout::draw() {
  pthread_setname_np(pthread_self(), "lvds-draw");
  // The slot first: the longer a job waits to be chosen, the better the choice.
  while (const std::shared_ptr<Slot> slot = ring_->acquire()) {
    const std::optional<Job> job = handover_.next_job();
    if (!job) return;
    const std::lock_guard lock(composing_);
    const auto start = std::chrono::steady_clock::now();
    Drawn drawn = composer_.compose(*job, slot, power_.holds_full_duty());
    handover_.drawn(*job, std::move(drawn), std::chrono::steady_clock::now() - start);
  }
}

void Scanout::send(const Refresh& refresh) {
  const DeviceMode& mode = refresh.picture.mode;
  if (!last_ || last_->picture.mode != mode) events_.mode_changed(connection_, mode.mode);
  last_ = {refresh.picture, refresh.index, {}};

  const Demand demand = demand_of(refresh, connection_);
  const auto at_boundary = [&] {
    handover_.observe(refresh.index);
    power_.begin_refresh(demand);
  };
  const bool returns_at_start = connection_.device->traits().returns_at_start;
  if (!returns_at_start) at_boundary();
  connection_.device->present(refresh.drawn.surface, mode.timing);
  if (returns_at_start) at_boundary();
  handover_.sent(refresh, power_.end_refresh(demand));
}

// After a failure it keeps trying, because the panel needs data until its lamp has been off a
// while.
void Scanout::feed() {
  while (!power_.must_stop_link()) {
    const std::optional<Refresh> refresh = handover_.next_refresh();
    if (!refresh || power_.must_stop_link()) return;
    attempt([&] { send(*refresh); });
  }
}

void Scanout::stop_link() {
  power_.wait_until_link_may_stop();
  if (connection_.switches_power() && connection_.wired[Signal::Vdd]) {
    attempt([&] {
      if (!last_ || !connection_.profile.rsds || !connection_.wire.lanes) return;
      const std::lock_guard lock(composing_);
      const std::shared_ptr<Slot> slot = ring_->acquire();
      if (!slot) return;
      const DeviceMode& mode = last_->picture.mode;
      connection_.device->present(composer_.discharge(mode.mode, last_->index + 1, slot),
                                  mode.timing);
      if (connection_.device->traits().returns_at_start) {
        std::this_thread::sleep_for(
            std::chrono::duration<double, std::nano>(mode.mode.period_ns()));
      }
    });
    attempt([&] { connection_.device->stop_link(); });
  }
  power_.link_stopped();
}

void Scanout::present() {
  pthread_setname_np(pthread_self(), "lvds-present");
  ext::block_write_signals();
  stop_link();  // a panel that was left on goes down first, and none may come up with data on its
                // link
  attempt([&] {
    // Data is due soon after VDD, so the picture and the device are both ready before it rises.
    std::optional<Refresh> first = handover_.first_refresh();
    if (!first || !connection_.device->connect() ||
        !power_.power_up(demand_of(*first, connection_)))
      return;
    first.reset();
    feed();
  });
  power_.request_off();
  ring_->close();
  stop_link();
  power_.wait_until_off();
  if (VirtualPanel* panel = connection_.virtual_panel) {
    attempt([&] { panel->save_snapshot(); });
    attempt([&] { panel->check_signals(); });
  }
}

}  // namespace lvds
