// SPDX-License-Identifier: LGPL-2.1-or-later
// Notices when frames stop coming, and when they come again. Until a timeout is set it has no
// thread.
#pragma once

#include <atomic>
#include <condition_variable>
#include <thread>

#include "elements/enums.h"
#include "scanout/scanout.h"

namespace lvds {

// It lives for one run, and goes before its scan-out. Times are on the pipeline's clock.
class SignalWatch {
 public:
  SignalWatch(GstElement* element, Scanout& scanout) : element_(element), scanout_(scanout) {}
  ~SignalWatch();
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;

  void configure(double timeout_s, SignalAction action);
  // Only time in PLAYING counts, or on the way there, and none after the end of the stream.
  void set_playing(bool playing);
  void set_ended(bool ended);
  // Around the whole time that the sink has a buffer in hand, which may be long for a slide.
  void frame_begins();
  void frame_ends();

 private:
  using Lock = std::unique_lock<std::mutex>;

  [[nodiscard]] bool is_armed() const {
    return timeout_ns_ > 0 && (playing_ || starting_) && !ended_;
  }
  [[nodiscard]] ObjectRef<GstClock> clock() const;
  [[nodiscard]] bool is_asked_to_play() const;
  void restart();
  void act();
  void wait_for_loss(Lock& lock);
  void run();

  GstElement* const element_;
  Scanout& scanout_;
  std::atomic<int64_t> timeout_ns_ = 0;  // changes under the lock

  std::mutex mutex_;  // guards the members below; taken after Sink's, and never held while posting
  std::condition_variable changed_;
  SignalAction action_ = SignalAction::Black;
  bool playing_ = false;
  bool starting_ = true;  // it has not been PLAYING, which it reaches only with its first frame
  bool ended_ = false;
  bool in_frame_ = false;
  bool lost_ = false;
  bool quit_ = false;
  int64_t last_frame_ = 0;
  std::shared_ptr<PlayClock> waiting_;  // null once anything but a frame has changed
  std::thread thread_;
};

}  // namespace lvds
