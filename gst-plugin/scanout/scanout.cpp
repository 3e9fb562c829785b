#include "scanout/scanout.h"

namespace lvds {
namespace {

Connection checked_connection(const Settings& settings, const Controls& controls) {
  Connection connection(settings);
  connection.check(controls);
  return connection;
}

// KMS says which side of the panel is at the top of its casing.
Direction turn_for(const std::string& orientation) {
  if (orientation == "Upside Down") return Direction::Half;
  if (orientation == "Left Side Up") return Direction::Left;
  return orientation == "Right Side Up" ? Direction::Right : Direction::Identity;
}

Output output_of(const Connection& connection) {
  ext::Device& device = *connection.device;
  return {device, connection.wire, connection.depth, connection.settings.threads,
          turn_for(device.traits().host.orientation)};
}

}  // namespace

Scanout::Scanout(const Settings& settings, const Controls& controls, ScanoutEvents events)
    : connection_(checked_connection(settings, controls)),
      reporter_(std::move(events), connection_.device->traits().simulated),
      modes_(connection_, reporter_.warn()),
      handover_(connection_),
      ring_(std::make_shared<Ring>(
          std::max<size_t>(connection_.device->traits().surfaces, connection_.phases() + 2))),
      composer_(connection_, output_of(connection_), settings.offload, reporter_.warn()),
      power_(
          connection_, *connection_.device, settings.trace, connection_.virtual_panel,
          [this](const std::exception_ptr& error) { fail(error); }, reporter_.warn()),
      presenter_(connection_, handover_, power_, presenter_calls()) {
  for (const std::string& text : connection_.warnings) reporter_.warn()(text);
  start_guardian();
  set_controls(controls);
  drawing_ = std::thread([this] { attempt([&] { draw(); }); });
  presenting_ = std::thread([this] { present(); });
}

void Scanout::start_guardian() {
  Orders orders{connection_, connection_.device->hold(), false, {}, power_.claims()};
  if (connection_.kernel_switches()) orders.host = connection_.host();
  if (orders.claims.empty() && !orders.host) return;
  // A device with a frame store keeps its link going.
  orders.link_stops_with_player = orders.link.fd < 0 &&
                                  connection_.link.framing != Framing::Framed &&
                                  connection_.device->traits().pace != ext::Pace::None;
  try {
    guardian_.emplace(orders);
  } catch (const std::exception& error) {
    reporter_.warn()(
        cat("The panel has no guardian, so it may stay lit if this program is killed or crashes. ",
            error.what()));
  }
}

Presenter::Calls Scanout::presenter_calls() {
  return {[this](const std::exception_ptr& error) { fail(error); },
          [this](const Mode& mode, double period_ns) { modes_.report_period(mode, period_ns); },
          [this](const Mode& mode, int64_t refresh) {
            const std::lock_guard lock(composing_);
            const std::shared_ptr<Slot> slot = ring_->acquire();
            return slot ? composer_.discharge(mode, refresh, slot) : nullptr;
          },
          [this] { returns().send_back(); },
          [this] {
            ring_->close();
            returns().close();
          }};
}

void Scanout::stop() {
  if (!presenting_.joinable()) return;
  power_.request_off();
  handover_.stop();
  presenting_.join();
  drawing_.join();
  guardian_.reset();
  reporter_.flush();
}

void Scanout::hand_to(ScanoutEvents events) {
  handover_.flush();
  handover_.interrupt(false);
  handover_.release_frames();
  reporter_.hand_to(std::move(events));
  handover_.reset_stats();
  new_owner_ = true;
}

void Scanout::set_controls(const Controls& controls, bool at_once) {
  connection_.check(controls);
  handover_.set_controls(controls, at_once);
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
  reporter_.flush();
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
  handover_.halt();
  reporter_.post([this, error](const ScanoutEvents& events) {
    events.failed(error);
    handover_.stop();
  });
}

// The application hears of a mode before its first refresh is drawn. Only the very first waits for
// it, because after that a link is running.
void Scanout::announce(const DeviceMode& mode) {
  const bool is_first = !announced_;
  const bool is_new = std::exchange(announced_, mode) != mode;
  if (!new_owner_.exchange(false) && !is_new) return;
  reporter_.post(
      [this, mode](const ScanoutEvents& events) { events.mode_changed(connection_, mode.mode); });
  if (is_first) reporter_.flush();
}

void Scanout::compose(const Job& job, const std::shared_ptr<Slot>& slot) {
  if (job.fresh) announce(job.picture.mode);
  const std::lock_guard lock(composing_);
  const auto start = std::chrono::steady_clock::now();
  const bool full_duty = job.picture.controls.picture.opc != Opc::Off && power_.holds_full_duty();
  Drawn drawn = composer_.compose(job, slot, full_duty);
  on_plane_ = drawn.zero_copy;
  handover_.drawn(job, std::move(drawn), std::chrono::steady_clock::now() - start);
}

void Scanout::draw() {
  pthread_setname_np(pthread_self(), "lvds-draw");
  // The slot first: the longer a job waits to be chosen, the better the choice.
  while (const std::shared_ptr<Slot> slot = ring_->acquire()) {
    const std::optional<Job> job = handover_.next_job();
    if (!job) return;
    compose(*job, slot);
  }
}

// Putting a frame on a plane takes less time than waking the drawing thread for it would.
Outcome Scanout::add(Picture picture, const PictureTime& time, Pacer pacer, GstClock* clock) {
  const Outcome outcome = handover_.add(std::move(picture), time, pacer, clock);
  const std::shared_ptr<Slot> slot = on_plane_ ? ring_->try_acquire() : nullptr;
  if (!slot) {
    handover_.wake_drawer();
  } else if (const std::optional<Job> job = handover_.job_at_once()) {
    attempt([&] { compose(*job, slot); });
  }
  return outcome;
}

void Scanout::present() {
  pthread_setname_np(pthread_self(), "lvds-present");
  ext::block_write_signals();
  static std::atomic<bool> said = false;
  const bool is_fed = connection_.device->traits().pace != ext::Pace::None;
  if (is_fed && !ext::make_urgent() && !said.exchange(true)) {
    reporter_.post([](const ScanoutEvents& events) {
      events.noted(
          "This process may not use real-time priority, so a busy CPU can make refreshes and power "
          "steps late. "
          "Give it CAP_SYS_NICE, or an RLIMIT_RTPRIO of 11 (LimitRTPRIO= in a service).");
    });
  }
  presenter_.run();
  if (VirtualPanel* panel = connection_.virtual_panel) {
    attempt([&] { panel->save_snapshot(); });
    attempt([&] { panel->check_signals(); });
  }
}

}  // namespace lvds
