// The Lineup behind a lock: where the pipeline, the drawing thread and the presenting thread meet.
#pragma once

#include <condition_variable>

#include "cadence/lineup.h"
#include "scanout/connection.h"
#include "scanout/play_clock.h"

namespace lvds {

using SteadyTime = std::chrono::steady_clock::time_point;

enum class Outcome { Done, Interrupted, Stopped };

class Handover {
 public:
  explicit Handover(const Connection& connection);

  // The pipeline's side. `clock` is null for sync=false.
  Outcome add(Picture picture, const PictureTime& time, GstClock* clock);
  // A preroll, to be shown as soon as can be.
  Outcome add_still(Picture picture, bool sync);
  // Until the last picture added is on a lit panel.
  Outcome wait_until_seen();
  // Until the last picture has had all its refreshes.
  Outcome finish();
  void interrupt(bool interrupted);
  void pause();
  void flush();
  void set_controls(const Controls& controls);
  void redraw();
  // Exchanges the frames that are kept for copies, and waits until the originals are let go.
  void release_frames();
  Stats stats();
  void stop();

  // The drawing thread's side. Nothing means stop.
  std::optional<Job> next_job();
  void drawn(const Job& job, Drawn drawn, std::chrono::nanoseconds took);

  // The presenting thread's side. After stop() the last picture is repeated, while there is one.
  std::optional<Refresh> first_refresh();
  std::optional<Refresh> next_refresh();
  // Refresh `index` starts now.
  void observe(int64_t index);
  void sent(const Refresh& refresh, bool lit);

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct Loan {
    std::weak_ptr<const VideoFrame> frame;
    std::weak_ptr<void> buffer;
  };

  template <typename Condition>
  Outcome wait(Lock& lock, Condition done);
  void queue(Lock& lock, Picture picture, const std::optional<PictureTime>& time);
  void end_playing();
  void keep_pace(Lock& lock);
  bool wait_for_drawing(Lock& lock);

  const ext::Pace pace_;
  const bool returns_at_start_;
  const int phases_;
  // Without sync: how long the device may wait for a refresh, beyond its own time.
  const std::optional<std::chrono::milliseconds> patience_;

  // Lock order: the element's lock, then this, then PlayClock's and the Ring's.
  std::mutex mutex_;
  std::condition_variable to_pipeline_;
  std::condition_variable to_drawer_;
  std::condition_variable to_presenter_;
  Lineup lineup_;
  std::shared_ptr<PlayClock> clock_;
  std::vector<Loan> lent_;
  bool interrupted_ = false;
  bool stopped_ = false;
  uint64_t added_id_ = 0;
  uint64_t seen_id_ = 0;
  int64_t sent_ = 0;
  bool any_zero_copy_ = false;
  SteadyTime due_;  // when the next refresh is taken, at the soonest
  SteadyTime last_taken_;
  std::chrono::nanoseconds period_{0};
};

}  // namespace lvds
