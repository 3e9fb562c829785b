// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/refresh_timer.h"

#include <algorithm>
#include <cmath>

#include "ext/log.h"

namespace lvds {
namespace {

using namespace std::chrono_literals;
using ext::Clocking;
using std::chrono::steady_clock;

// A capture that is further behind the clock than this skips ahead, as a late device would.
constexpr int64_t kBehindNs = 250'000'000;
// How long a FIFO that is not known to feed a panel may wait for a stalled pipeline.
constexpr auto kReaderPatience = 500ms;
constexpr size_t kMostVblanks = 64;

}  // namespace

std::optional<Refresh> RefreshTimer::first_refresh() {
  Lock lock(shared_.mutex);
  shared_.to_presenter.wait(lock, [&] {
    return shared_.halted || scheduler_.link() != FrameScheduler::Link::Down ||
           !scheduler_.is_drawing();
  });
  scheduler_.wake();
  shared_.to_drawer.notify_one();
  shared_.to_presenter.wait(lock, [&] { return shared_.halted || scheduler_.can_start(); });
  return shared_.halted ? std::nullopt : std::optional(scheduler_.peek());
}

void RefreshTimer::rest() {
  shared_.change([&] {
    shared_.leave_clock();
    scheduler_.rest();
  });
}

// A file needs no refreshes while the backlight's delay passes, so it does not wait for any.
bool RefreshTimer::may_skip_to_rest() {
  return traits_.clocking == Clocking::None && !scheduler_.policy().is_decided() &&
         power_.is_resting();
}

// A file follows the pipeline's clock while there is one. Otherwise a timer keeps the refreshes
// from coming faster than the mode's, except where the timestamps alone decide.
void RefreshTimer::wait_until_due(Lock& lock) {
  while (true) {
    if (traits_.clocking == Clocking::None && shared_.clock) {
      const std::shared_ptr<PlayClock> clock = shared_.clock;
      const int64_t due = scheduler_.timeline().time_of(scheduler_.next());
      lock.unlock();
      const bool reached = clock->wait_until(due);
      lock.lock();
      if (!reached || clock != shared_.clock) continue;
      if (const int64_t now = clock->now(); now - due > kBehindNs)
        scheduler_.stats().underruns += scheduler_.timeline().observe(scheduler_.next(), now);
      return;
    }
    const bool on_timer = scheduler_.scheduling() != Scheduling::ByTimestamps || shared_.halted ||
                          traits_.clocking == Clocking::Timer;
    if (!on_timer || steady_clock::now() >= due_) return;
    shared_.to_presenter.wait_until(lock, due_);
  }
}

// A file waits for each refresh to be drawn. A device that plays in real time takes what there is.
// By timestamps a device waits until its patience ends. Then it gets the last picture again: as a
// refresh of the timeline if upstream has stalled, else as a filler, for which this returns false.
bool RefreshTimer::wait_for_drawing(Lock& lock) {
  const bool is_file = traits_.clocking == Clocking::None;
  const bool must_be_fed = panel_.must_be_fed();
  while (!shared_.halted && !may_skip_to_rest()) {
    const bool real_time = scheduler_.scheduling() != Scheduling::ByTimestamps;
    const bool decided = scheduler_.policy().is_decided();
    const bool has_refresh = scheduler_.has_refresh();
    if (has_refresh && decided && ((real_time && !is_file) || !scheduler_.is_being_drawn()))
      return true;
    const bool can_repeat = !decided || (has_refresh && panel_.phases() == 1 && must_be_fed);
    const SteadyTime deadline = last_taken_ + period_ + (must_be_fed ? 0ms : kReaderPatience);
    if (real_time || (is_file && !must_be_fed) || !can_repeat || shared_.sent == 0) {
      shared_.to_presenter.wait(lock);
    } else if (steady_clock::now() < deadline) {
      shared_.to_presenter.wait_until(lock, deadline);
    } else if (decided) {
      return false;
    } else {
      LVDS_LOG(Schedule, Debug, "upstream has stalled at refresh ", scheduler_.next());
      scheduler_.stall();
      shared_.to_drawer.notify_one();
    }
  }
  return true;
}

std::optional<Refresh> RefreshTimer::next_refresh() {
  Lock lock(shared_.mutex);
  const auto is_stalled = [&] { return scheduler_.policy().is_stalled(); };
  // A stalled pipeline's refreshes are timed too, or a fast reader would get them without end.
  if (traits_.clocking != Clocking::Device)
    shared_.to_presenter.wait_until(lock, last_taken_ + period_, [&] { return !is_stalled(); });
  wait_until_due(lock);
  // Such a device is given each refresh a whole period early. Half of that can go to the camera.
  if (scheduler_.scheduling() == Scheduling::ByArrival && traits_.returns_at_start)
    shared_.to_presenter.wait_until(lock, last_sent_ + period_ / 2, [&] { return shared_.halted; });
  const bool advance = wait_for_drawing(lock);
  // A simulation passes the backlight's delay with no refreshes.
  if (!scheduler_.has_refresh() || (shared_.halted && traits_.simulated) || may_skip_to_rest())
    return {};
  Refresh refresh = scheduler_.take(advance);
  // While the pipeline stalls, each refresh is decided in time to be drawn.
  if (is_stalled()) scheduler_.stall();

  period_ = std::chrono::nanoseconds(std::llround(scheduler_.period_of(refresh.picture.mode.mode)));
  last_taken_ = steady_clock::now();
  if (traits_.clocking != Clocking::None)
    shared_.next_visible = last_taken_ + periods((traits_.returns_at_start ? 2 : 1) + traits_.lag);
  // A device's own clock may be a little fast, and it fills its FIFO or queue at once.
  const bool own_clock = traits_.clocking == Clocking::Device;
  const int burst = shared_.sent == 0 && !own_clock ? 0 : 2 + static_cast<int>(traits_.lag);
  due_ =
      std::clamp(due_, last_taken_ - period_ * burst, last_taken_) + periods(own_clock ? 0.995 : 1);
  const bool may_draw = scheduler_.may_have_job();
  lock.unlock();
  if (may_draw) shared_.to_drawer.notify_one();
  return refresh;
}

void RefreshTimer::started(int64_t index) {
  const Lock lock(shared_.mutex);
  if (!shared_.clock || traits_.clocking == Clocking::None) return;
  shared_.vblanks.emplace_back(index, steady_clock::now() + periods(traits_.lag));
  if (shared_.vblanks.size() > kMostVblanks) shared_.vblanks.pop_front();
}

void RefreshTimer::sent(const Refresh& refresh, bool lit) {
  last_sent_ = steady_clock::now();
  Lock lock(shared_.mutex);
  if (scheduler_.link() == FrameScheduler::Link::Starting) {
    scheduler_.resume();
    shared_.to_drawer.notify_one();
  }
  shared_.sent = scheduler_.next();
  if (lit) shared_.lit_id = std::max(shared_.lit_id, refresh.picture.id);
  lock.unlock();
  shared_.to_input.notify_all();
}

void RefreshTimer::note_period(double period_ns) {
  const Lock lock(shared_.mutex);
  scheduler_.stats().measured_period_ns = period_ns;
}

void RefreshTimer::correct_period(const Mode& mode, double period_ns) {
  const Lock lock(shared_.mutex);
  scheduler_.correct_period(mode, period_ns);
}

}  // namespace lvds
