#include "scanout/scanout.h"

namespace lvds {
namespace {

Setup checked_setup(const Settings& settings, const Controls& controls) {
  Setup setup(settings);
  setup.check(controls);
  return setup;
}

}  // namespace

Scanout::Scanout(const Settings& settings, const Controls& controls, ScanoutEvents events)
    : events_(std::move(events)),
      setup_(checked_setup(settings, controls)),
      modes_(setup_, events_.warned),
      schedule_(setup_),
      ring_(std::make_shared<Ring>(
          std::max<size_t>(setup_.device->traits().surfaces, setup_.phases() + 2))),
      composer_(setup_, events_.warned),
      power_(
          setup_, [this](const std::exception_ptr& error) { fail(error); }, events_.warned) {
  set_controls(controls);
  drawer_ = std::thread([this] { attempt([&] { draw(); }); });
  presenter_ = std::thread([this] { present(); });
}

void Scanout::stop() {
  if (!presenter_.joinable()) return;
  power_.request_off();
  schedule_.stop();
  presenter_.join();
  drawer_.join();
}

void Scanout::set_controls(const Controls& controls) {
  setup_.check(controls);
  schedule_.set_controls(controls);
}

Outcome Scanout::wait_until_seen() {
  // A stream's reader may take its time, and nothing says that it is a panel.
  const ext::Traits& traits = setup_.device->traits();
  const bool is_stream =
      traits.pace != ext::Pace::None && traits.takes_raster && !traits.returns_at_start;
  return is_stream && !setup_.switches_power() ? Outcome::Done : schedule_.wait_until_seen();
}

Outcome Scanout::finish() {
  const Outcome outcome = schedule_.finish();
  if (outcome != Outcome::Done || setup_.virtual_panel == nullptr) return outcome;
  return attempt([&] { setup_.virtual_panel->save_snapshot(); }) ? outcome : Outcome::Stopped;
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
  schedule_.stop();
}

void Scanout::draw() {
  pthread_setname_np(pthread_self(), "lvds-draw");
  // The slot first: the longer a job waits to be chosen, the better the choice.
  while (const std::shared_ptr<Slot> slot = ring_->acquire()) {
    const std::optional<Job> job = schedule_.next_job();
    if (!job) return;
    const std::lock_guard lock(composing_);
    const auto start = std::chrono::steady_clock::now();
    Drawn drawn = composer_.draw(*job, slot, power_.holds_full_duty());
    schedule_.drawn(*job, std::move(drawn), std::chrono::steady_clock::now() - start);
  }
}

void Scanout::send(const Refresh& refresh) {
  const DeviceMode& mode = refresh.picture.mode;
  if (!last_ || last_->picture.mode != mode) events_.mode_changed(setup_, mode.mode);
  last_ = {refresh.picture, refresh.index, {}};

  const auto at_boundary = [&] {
    schedule_.observe(refresh.index);
    power_.begin_refresh(refresh);
  };
  const bool returns_at_start = setup_.device->traits().returns_at_start;
  if (!returns_at_start) at_boundary();
  setup_.device->present(refresh.drawn.surface, mode.timing);
  if (returns_at_start) at_boundary();
  schedule_.sent(refresh, power_.end_refresh(refresh));
}

// After a failure it keeps trying, because the panel needs data until its lamp has been off a
// while.
void Scanout::feed() {
  while (!power_.must_stop_link()) {
    const std::optional<Refresh> refresh = schedule_.next_refresh();
    if (!refresh || power_.must_stop_link()) return;
    attempt([&] { send(*refresh); });
  }
}

void Scanout::stop_link() {
  power_.wait_until_link_may_stop();
  if (setup_.switches_power() && setup_.wired[Signal::Vdd]) {
    attempt([&] {
      if (!last_ || !setup_.profile.rsds || !setup_.wire.lanes) return;
      const std::lock_guard lock(composing_);
      const std::shared_ptr<Slot> slot = ring_->acquire();
      if (!slot) return;
      const DeviceMode& mode = last_->picture.mode;
      setup_.device->present(composer_.discharge(mode.mode, last_->index + 1, slot), mode.timing);
      if (setup_.device->traits().returns_at_start) {
        std::this_thread::sleep_for(
            std::chrono::duration<double, std::nano>(mode.mode.period_ns()));
      }
    });
    attempt([&] { setup_.device->stop_link(); });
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
    std::optional<Refresh> first = schedule_.first_refresh();
    if (!first || !setup_.device->connect() || !power_.power_up(*first)) return;
    first.reset();
    feed();
  });
  power_.request_off();
  ring_->close();
  stop_link();
  power_.wait_until_off();
  if (VirtualPanel* panel = setup_.virtual_panel) {
    attempt([&] { panel->save_snapshot(); });
    attempt([&] { panel->check_signals(); });
  }
}

}  // namespace lvds
