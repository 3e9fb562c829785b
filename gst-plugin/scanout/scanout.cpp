// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/scanout.h"

#include "ext/container.h"
#include "ext/log.h"

namespace lvds {
namespace {

OpenPanel checked_panel(const Settings& settings, const Controls& controls) {
  OpenPanel panel(settings);
  panel.check(controls);
  return panel;
}

Output output_of(const OpenPanel& panel) {
  ext::Device& device = *panel.device;
  return {device, panel.wire, panel.depth, panel.settings.threads, panel.display().mounted};
}

}  // namespace

Scanout::Scanout(const Settings& settings, const Controls& controls, ScanoutEvents events)
    : panel_(checked_panel(settings, controls)),
      reporter_(std::move(events), panel_.device->traits().simulated),
      modes_(panel_, reporter_.warn()),
      // V4L2 drivers start at their second buffer, and data is due soon after VDD.
      shared_({.phases = panel_.phases(),
               .head_start = panel_.must_be_fed() ? panel_.phases() : 0,
               .watched = panel_.device->traits().clocking != ext::Clocking::None}),
      ring_(std::make_shared<Ring>(
          std::max<size_t>(panel_.device->traits().surfaces, panel_.phases() + 2))),
      composer_(panel_, output_of(panel_), settings.offload, reporter_.warn()),
      power_(panel_, *panel_.device, settings.trace, panel_.virtual_panel, fail_, reporter_.warn()),
      presenter_(panel_, shared_, power_, presenter_calls()) {
  for (const std::string& text : panel_.warnings) reporter_.warn()(text);
  start_guardian();
  set_controls(controls);
  drawing_ = std::thread([this] { attempt(fail_, [&] { draw(); }); });
  presenting_ = std::thread([this] { present(); });
}

void Scanout::start_guardian() {
  GuardianConfig config{panel_, panel_.device->hold(), false, {}, power_.claims()};
  if (panel_.kernel_switches()) config.host = panel_.host();
  const bool guards_power = !config.claims.empty() || config.host;
  if (!guards_power && !config.link.owns_tables) return;
  // A device with a frame store keeps its link going.
  config.link_stops_with_player = panel_.switches_power() && config.link.fd < 0 &&
                                  panel_.link.framing != Framing::Framed &&
                                  panel_.device->traits().clocking != ext::Clocking::None;
  try {
    power_.guard_by(guardian_.emplace(config).heartbeat());
  } catch (const std::exception& error) {
    return reporter_.warn()(cat("The panel has no guardian, so it may ",
                                guards_power ? "stay lit" : "keep a colour table",
                                " if this program is killed or crashes. ", error.what()));
  }
  if (guards_power && ext::ends_its_container()) {
    reporter_.warn()(
        "This program's container ends with it, and so does the guardian. SIGTERM takes the panel "
        "down in order, but after SIGKILL or a crash it stays lit. Share the host's processes "
        "(--pid=host), or start the program from a script that ends with `lvds-panel off`.");
  }
}

Presenter::Calls Scanout::presenter_calls() {
  return {fail_,
          [this](const Mode& mode, double period_ns) { modes_.report_period(mode, period_ns); },
          [this](const Mode& mode, int64_t refresh) {
            const std::lock_guard lock(composing_);
            const std::shared_ptr<Slot> slot = ring_->try_acquire();
            return slot ? composer_.discharge(mode, refresh, slot) : nullptr;
          },
          [this] { ring_->close(); }};
}

void Scanout::stop() {
  if (!presenting_.joinable()) return;
  halt();
  shared_.change([&] { shared_.stopped = true; });
  presenting_.join();
  drawing_.join();
  guardian_.reset();
  reporter_.flush();
}

void Scanout::hand_to(ScanoutEvents events) {
  input_.flush();
  input_.wait_for_release([] { return false; });
  reporter_.hand_to(std::move(events));
  shared_.change([&] { shared_.scheduler.stats() = {}; });
  new_owner_ = true;
}

void Scanout::set_controls(const Controls& controls, bool at_once) {
  panel_.check(controls);
  shared_.change([&] { shared_.scheduler.set_controls(controls, at_once); });
  ask_standby(standby_wanted_, controls.standby);
}

void Scanout::set_no_signal(bool standby) { ask_standby(no_signal_, standby); }

void Scanout::ask_standby(bool& reason, bool wanted) {
  const std::lock_guard lock(asking_);
  if (std::exchange(reason, wanted) == wanted) return;
  const bool standby = standby_wanted_ || no_signal_;
  power_.set_standby(standby);
  shared_.change([&] { shared_.standby = standby; });
  if (standby && panel_.switches_power() && !panel_.wired[Signal::Vdd] &&
      !panel_.kernel_switches() && !std::exchange(warned_of_supply_, true)) {
    reporter_.warn()(
        "In standby the link stops, but the panel's supply stays on, which most datasheets forbid. "
        "Name vdd in the board file, or use dimming=0.");
  }
}

DeviceMode Scanout::choose_mode(double fps, bool in_mid_stream, bool for_picture) {
  const std::lock_guard lock(choosing_);
  return modes_.choose(fps, in_mid_stream, for_picture);
}

void Scanout::show_black() {
  const MiniRef<GstCaps> caps(gst_caps_from_string("video/x-raw,format=BGRx,width=1,height=1"));
  const BufferRef pixel(gst_buffer_new_wrapped(g_malloc0(4), 4));
  Picture black{
      .frame = VideoFrame(pixel.get(), std::make_shared<VideoFormat>(caps.get())).detached(),
      .blank = true};
  attempt(fail_, [&] {
    {
      const std::lock_guard lock(choosing_);
      black.mode = modes_.last_or_default();
    }
    shared_.change([&] {
      black.controls = shared_.scheduler.controls();
      shared_.scheduler.add(std::move(black), {});
    });
  });
}

std::optional<Picture> Scanout::picture_on_show() {
  const SharedScheduler::Lock lock(shared_.mutex);
  std::optional<Picture> picture = shared_.standby ? std::nullopt : shared_.scheduler.current();
  if (!picture) return picture;
  picture->frame = ext::WorkQueue::untied(picture->frame);
  picture->neighbour = ext::WorkQueue::untied(picture->neighbour);
  return picture;
}

Stats Scanout::stats() {
  const std::lock_guard<std::mutex> lock(shared_.mutex);
  return shared_.scheduler.stats();
}

bool Scanout::finish() {
  VirtualPanel* simulator = panel_.virtual_panel;
  if (simulator != nullptr) attempt(fail_, [&] { simulator->save_snapshot(); });
  reporter_.flush();
  return !failed_;
}

void Scanout::halt() {
  shared_.change([&] {
    shared_.halted = true;
    shared_.scheduler.drop_drawn();
    shared_.leave_clock();
  });
  power_.request_off();
}

// The pipeline is stopped last, so that this error is the first that it sees.
void Scanout::fail(const std::exception_ptr& error) {
  const bool is_first = !failed_.exchange(true);
  halt();
  if (!is_first) return;
  reporter_.post([this, told = error_of(error)](const ScanoutEvents& events) {
    events.failed(told);
    shared_.change([&] { shared_.stopped = true; });
  });
}

// The application hears of a mode before its first refresh is drawn. Only the very first waits for
// it, because after that a link is running.
void Scanout::announce(const DeviceMode& mode) {
  const bool is_first = !announced_;
  const bool is_new = std::exchange(announced_, mode) != mode;
  if (!new_owner_.exchange(false) && !is_new) return;
  reporter_.post(
      [this, mode](const ScanoutEvents& events) { events.mode_changed(panel_, mode.mode); });
  if (is_first) reporter_.flush();
}

Drawn Scanout::compose(const Job& job, const std::shared_ptr<Slot>& slot) {
  // A simulation has the backlight's warm-up behind it when the first picture is sent.
  const bool full_duty = job.picture.controls.picture.opc != Opc::Off &&
                         !panel_.device->traits().simulated && power_.holds_full_duty();
  const std::lock_guard lock(composing_);
  Drawn drawn = composer_.compose(job, slot, full_duty);
  if (drawn.on_plane) drawn.surface = releases_.releasing(std::move(drawn.surface));
  return drawn;
}

void Scanout::draw() {
  pthread_setname_np(pthread_self(), "lvds-draw");
  FrameScheduler& scheduler = shared_.scheduler;
  // The slot first: the longer a job waits to be chosen, the better the choice.
  while (const std::shared_ptr<Slot> slot = ring_->acquire()) {
    SharedScheduler::Lock lock(shared_.mutex);
    std::optional<Job> job;
    shared_.to_drawer.wait(lock, [&] { return shared_.halted || (job = scheduler.next_job()); });
    lock.unlock();
    if (!job) return;
    shared_.to_input.notify_all();
    if (job->fresh) announce(job->picture.mode);
    const SteadyTime start = std::chrono::steady_clock::now();
    Drawn drawn = compose(*job, slot);
    const auto took = std::chrono::steady_clock::now() - start;
    LVDS_LOG(Schedule, Trace, "refresh ", job->refresh, " was made in ", took.count() / 1000,
             " us");

    lock.lock();
    Stats& stats = scheduler.stats();
    stats.bytes_read += drawn.bytes_read;
    if (!drawn.on_plane) {
      ++stats.draws;
      stats.draw_time += took;
    }
    scheduler.drawn(*job, std::move(drawn));
    lock.unlock();
    shared_.to_presenter.notify_one();
  }
}

void Scanout::present() {
  pthread_setname_np(pthread_self(), "lvds-present");
  ext::block_write_signals();

  const bool is_fed = panel_.device->traits().clocking != ext::Clocking::None;
  if (is_fed && !ext::make_urgent()) {
    LVDS_LOG(Schedule, Warning,
             "This process may not use real-time priority, so a busy CPU can make refreshes and "
             "power steps late. Give it CAP_SYS_NICE, or an RLIMIT_RTPRIO of 11 (LimitRTPRIO= in a "
             "service).");
  }
  presenter_.run();
  if (VirtualPanel* simulator = panel_.virtual_panel) {
    attempt(fail_, [&] { simulator->save_snapshot(); });
    attempt(fail_, [&] { simulator->check_signals(); });
  }
}

}  // namespace lvds
