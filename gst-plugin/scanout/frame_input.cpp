// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/frame_input.h"

#include <cmath>
#include <map>

#include "ext/log.h"

namespace lvds {
namespace {

using namespace std::chrono_literals;
using std::chrono::nanoseconds;
using std::chrono::steady_clock;

constexpr auto kReleaseWait = 500ms;

// A copy of a tiled frame could be neither drawn nor shown.
bool can_give_back(const VideoFrame& frame) {
  return frame.is_borrowed() && frame.format().modifier == 0;
}

}  // namespace

// Ties the device's refreshes to the pipeline's clock, which only this thread may read.
void FrameInput::follow_clock(Lock& lock, GstClock* clock) {
  lock.unlock();
  const SteadyTime before = steady_clock::now();
  auto now = static_cast<int64_t>(gst_clock_get_time(clock));
  const SteadyTime after = steady_clock::now();
  lock.lock();
  FrameScheduler& scheduler = shared_.scheduler;
  if (!is_running()) return;
  // The two clocks were read at one moment, unless this thread was put aside between them.
  const bool together = after - before < 1ms;
  if (!shared_.clock) offset_.restart();
  if (together && panel_.device->traits().clocking != ext::Clocking::None) {
    const int64_t steady = nanoseconds(after.time_since_epoch()).count();
    now = steady + offset_.add(now, steady);
  }
  if (!shared_.clock) {
    shared_.clock = std::make_shared<PlayClock>(clock);
    const nanoseconds ahead = std::max<nanoseconds>(0ns, shared_.next_visible - after);
    scheduler.timeline().anchor(scheduler.next(), now + ahead.count());
    LVDS_LOG(Schedule, Info, "refresh ", scheduler.next(), " is at ", now + ahead.count(),
             " ns on ", GST_OBJECT_NAME(clock));
    shared_.to_presenter.notify_one();
  }
  if (!together) return;
  for (const auto& [index, time] : shared_.vblanks) {
    const int64_t missed =
        scheduler.timeline().observe(index, now + nanoseconds(time - after).count());
    scheduler.stats().underruns += missed;
    if (missed > 0)
      LVDS_LOG(Schedule, Debug, "underrun: refresh ", index, " was ", missed, " late");
  }
  shared_.vblanks.clear();
}

void FrameInput::add(Picture picture, const std::optional<PictureTime>& time, Scheduling scheduling,
                     GstClock* clock) {
  std::erase_if(borrowed_, [](const auto& frame) { return frame.expired(); });
  if (can_give_back(*picture.frame)) borrowed_.push_back(picture.frame);
  picture.frame = releases_.releasing(std::move(picture.frame));
  picture.neighbour = releases_.releasing(std::move(picture.neighbour));

  Lock lock(shared_.mutex);
  if (shared_.halted) return;
  if (shared_.clock && !shared_.clock->is(clock)) shared_.leave_clock();
  if (clock != nullptr) follow_clock(lock, clock);
  shared_.scheduler.set_scheduling(scheduling);
  added_id_ = shared_.scheduler.add(std::move(picture), time);
  lock.unlock();
  shared_.to_drawer.notify_one();
  shared_.to_presenter.notify_one();
}

void FrameInput::pause() {
  shared_.change([&] { shared_.leave_clock(); });
}

void FrameInput::flush() {
  shared_.change([&] {
    shared_.leave_clock();
    shared_.scheduler.flush();
  });
}

template <typename Condition>
bool FrameInput::wait(Lock& lock, const Interrupted& interrupted, Condition done) {
  shared_.to_input.wait(lock, [&] { return shared_.stopped || interrupted() || done(); });
  return !shared_.stopped;
}

// After a failure the streaming thread is held until the error is on the bus.
bool FrameInput::wait_for_room(const Interrupted& interrupted) {
  Lock lock(shared_.mutex);
  return wait(lock, interrupted, [&] {
    if (is_running()) return !shared_.halted && shared_.scheduler.has_room();
    // With no clock to go by, all of the video would pass while the panel comes up.
    return !shared_.halted &&
           (shared_.standby || shared_.scheduler.scheduling() != Scheduling::ByTimestamps);
  });
}

bool FrameInput::wait_until_lit(const Interrupted& interrupted) {
  Lock lock(shared_.mutex);
  return wait(lock, interrupted,
              [&] { return !shared_.halted && (shared_.standby || shared_.lit_id >= added_id_); });
}

bool FrameInput::wait_until_drained(const Interrupted& interrupted) {
  FrameScheduler& scheduler = shared_.scheduler;
  // The backlight may go off next, so the refreshes that the device holds must reach the panel.
  const auto held = static_cast<int64_t>(std::ceil(panel_.device->traits().lag));
  std::optional<int64_t> end;
  std::optional<uint64_t>
      ended_at;  // the newest picture's id, which is new after the link was down
  Lock lock(shared_.mutex);
  return wait(lock, interrupted, [&] {
    if (!is_running()) return shared_.standby;
    if (std::exchange(ended_at, scheduler.newest_id()) != scheduler.newest_id()) {
      end = scheduler.end_stream();
      shared_.to_drawer.notify_one();
      shared_.to_presenter.notify_one();
    }
    return !end || (shared_.sent >= *end + held && !scheduler.owes_picture());
  });
}

void FrameInput::wait_for_release(const Interrupted& interrupted) {
  std::map<const VideoFrame*, std::shared_ptr<const VideoFrame>> copies;
  for (const auto& borrowed : borrowed_) {
    if (const auto frame = borrowed.lock(); frame && !copies.contains(frame.get()))
      copies[frame.get()] = releases_.releasing(frame->detached());
  }
  if (!copies.empty()) {
    LVDS_LOG(Schedule, Debug, "copied ", copies.size(), " frames, to give their buffers back");
    shared_.change([&] {
      for (Picture* picture : shared_.scheduler.pictures()) {
        if (copies.contains(picture->frame.get())) picture->frame = copies[picture->frame.get()];
      }
      if (panel_.device->planes() != nullptr) shared_.scheduler.redraw();
    });
  }
  // A frame is let go when it has been drawn, or when the flip away from it is done.
  const auto deadline = steady_clock::now() + kReleaseWait;
  while (!interrupted() && steady_clock::now() < deadline &&
         !std::ranges::all_of(borrowed_, [](const auto& frame) { return frame.expired(); }))
    std::this_thread::sleep_for(1ms);
  releases_.flush();
}

}  // namespace lvds
