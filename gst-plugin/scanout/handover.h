// The Lineup behind a lock: where the pipeline, the drawing thread and the presenting thread meet.
#pragma once

#include <condition_variable>
#include <deque>

#include "cadence/lineup.h"
#include "ext/thread.h"
#include "scanout/connection.h"
#include "scanout/play_clock.h"

namespace lvds {

using SteadyTime = std::chrono::steady_clock::time_point;

enum class Outcome { Done, Interrupted, Stopped };

// What lies ahead of the presenting thread, at the start of a refresh.
struct Outlook {
  int repeats = 0;               // of that refresh, which are taken and have to be waited for
  bool expects_picture = false;  // and upstream is in no hurry until the thread next wakes
};

class Handover {
 public:
  explicit Handover(const Connection& connection);

  // The pipeline's side. `clock` is null unless it is the pacer. After it, the caller either
  // takes job_at_once() or calls wake_drawer().
  Outcome add(Picture picture, const PictureTime& time, Pacer pacer, GstClock* clock);
  std::optional<Job> job_at_once();
  void wake_drawer() { to_drawer_.notify_one(); }
  // See Lineup::foretell().
  void foretell(const PictureTime& time);
  // A preroll, to be shown as soon as can be.
  Outcome add_still(Picture picture, Pacer pacer);
  // Until the last picture added is on a lit panel.
  Outcome wait_until_seen();
  // Until the last picture has had all its refreshes.
  Outcome finish();
  void interrupt(bool interrupted);
  void pause();
  void flush();
  void set_controls(const Controls& controls, bool at_once);
  void redraw();
  // Exchanges the frames that are kept for copies, and waits until the originals are let go.
  void release_frames();
  Stats stats();
  void reset_stats();
  // halt() ends the drawing. stop() also ends the pipeline's waits, and fails its later calls.
  void halt();
  void stop();

  // The drawing thread's side. Nothing means stop.
  std::optional<Job> next_job();
  void drawn(const Job& job, Drawn drawn, std::chrono::nanoseconds took);

  // The presenting thread's side. After stop() the last picture is repeated, while there is one.
  std::optional<Refresh> first_refresh();
  std::optional<Refresh> next_refresh();
  Outlook look_ahead(bool takes_repeats);
  // Refresh `index` starts now.
  void observe(int64_t index);
  void correct_period(const Mode& mode, double period_ns);
  void sent(const Refresh& refresh, bool lit);

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct Loan {
    std::weak_ptr<const VideoFrame> frame;
    std::weak_ptr<void> buffer;
    bool can_return;  // a copy of a tiled frame could be neither drawn nor shown
  };

  template <typename Condition>
  Outcome wait(Lock& lock, Condition done);
  void queue(Lock& lock, Picture picture, const std::optional<PictureTime>& time);
  void end_playing();
  void unlock(Lock& lock);
  void follow_device(int64_t clock_ahead_ns);
  [[nodiscard]] std::chrono::nanoseconds step() const;
  void keep_pace(Lock& lock);
  bool wait_for_drawing(Lock& lock);

  const ext::Pace pace_;
  const bool returns_at_start_;
  const double lag_;
  const int phases_;
  // Without sync: how long the device may wait for a refresh, beyond its own time.
  const std::optional<std::chrono::milliseconds> patience_;

  // Lock order: the element's lock, then this, then PlayClock's and the Ring's. No code of the
  // application's runs under it, neither a buffer's release nor the clock of a device that is fed.
  ext::UrgentMutex mutex_;
  std::condition_variable to_pipeline_;
  std::condition_variable to_drawer_;
  std::condition_variable to_presenter_;
  Lineup lineup_;
  std::shared_ptr<PlayClock> clock_;
  std::vector<Loan> lent_;
  bool interrupted_ = false;
  bool halted_ = false;
  bool stopped_ = false;
  std::deque<std::pair<int64_t, SteadyTime>> observed_;
  uint64_t added_id_ = 0;
  uint64_t seen_id_ = 0;
  int64_t sent_ = 0;
  bool any_zero_copy_ = false;
  SteadyTime due_;  // when the next refresh is taken, at the soonest
  SteadyTime last_taken_;
  SteadyTime last_sent_;
  std::chrono::nanoseconds period_{0};
};

}  // namespace lvds
