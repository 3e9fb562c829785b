// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/signal_watch.h"

#include <algorithm>
#include <cmath>

#include "elements/messages.h"
#include "ext/log.h"

namespace lvds {

SignalWatch::~SignalWatch() {
  {
    const Lock lock(mutex_);
    quit_ = true;
    restart();
  }
  if (thread_.joinable()) thread_.join();
}

ObjectRef<GstClock> SignalWatch::clock() const {
  GstClock* clock = gst_element_get_clock(element_);
  return ObjectRef<GstClock>(clock != nullptr ? clock : gst_system_clock_obtain());
}

// A bin does not pass that on to a sink that waits for its preroll.
bool SignalWatch::is_asked_to_play() const {
  ObjectRef<GstObject> top(GST_OBJECT(gst_object_ref(element_)));
  while (GstObject* parent = gst_object_get_parent(top.get())) top.reset(parent);
  GST_OBJECT_LOCK(top.get());
  const bool asked = GST_STATE_TARGET(top.get()) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK(top.get());
  return asked;
}

void SignalWatch::restart() {
  if (waiting_) std::exchange(waiting_, nullptr)->cancel();
  changed_.notify_one();
}

void SignalWatch::act() {
  scanout_.set_no_signal(lost_ && action_ == SignalAction::Standby);
  if (lost_ && action_ == SignalAction::Black) scanout_.show_black();
}

void SignalWatch::configure(double timeout_s, SignalAction action) {
  const Lock lock(mutex_);
  const int64_t timeout_ns = std::llround(timeout_s * GST_SECOND);
  if (timeout_ns == timeout_ns_ && action == action_) return;
  timeout_ns_ = timeout_ns;
  action_ = action;
  if (timeout_ns == 0) lost_ = in_frame_ = false;
  act();
  restart();
  if (timeout_ns > 0 && !thread_.joinable()) thread_ = std::thread([this] { run(); });
}

void SignalWatch::set_playing(bool playing) {
  const Lock lock(mutex_);
  playing_ = playing;
  starting_ = false;
  restart();
}

void SignalWatch::set_ended(bool ended) {
  const Lock lock(mutex_);
  if (std::exchange(ended_, ended) != ended) restart();
}

void SignalWatch::frame_begins() {
  if (timeout_ns_ == 0) return;
  const Lock lock(mutex_);
  in_frame_ = true;
  if (!std::exchange(lost_, false)) return;
  act();
  restart();
}

void SignalWatch::frame_ends() {
  if (timeout_ns_ == 0) return;
  const auto now = static_cast<int64_t>(gst_clock_get_time(clock().get()));
  const Lock lock(mutex_);
  in_frame_ = false;
  last_frame_ = now;
}

// Also returns after a restart(). Frames do not wake it, so it runs once in each timeout at most.
void SignalWatch::wait_for_loss(Lock& lock) {
  lock.unlock();
  const auto waiting = std::make_shared<PlayClock>(clock().get());
  int64_t since = waiting->now();
  lock.lock();
  if (quit_ || !is_armed()) return;
  waiting_ = waiting;
  last_frame_ = since;
  while (true) {
    const int64_t deadline = since + timeout_ns_;
    lock.unlock();
    waiting->wait_until(deadline);
    const bool is_asked = is_asked_to_play();
    lock.lock();
    if (waiting_ != waiting) return;
    const bool counts = !in_frame_ && (playing_ || is_asked);
    if (counts && last_frame_ <= since) break;
    since = counts ? last_frame_ : deadline;
  }
  lost_ = true;
  act();
}

void SignalWatch::run() {
  pthread_setname_np(pthread_self(), "lvds-signal");
  Lock lock(mutex_);
  for (bool told_lost = false; !quit_;) {
    if (told_lost != lost_) {
      told_lost = lost_;
      lock.unlock();
      LVDS_LOG(Element, Info,
               told_lost ? "no frame has come for signal-timeout" : "frames come again");
      GstStructure* news =
          gst_structure_new("lvds-signal", "present", G_TYPE_BOOLEAN, !told_lost, nullptr);
      gst_element_post_message(element_, gst_message_new_element(GST_OBJECT_CAST(element_), news));
      lock.lock();
    } else if (lost_ || !is_armed()) {
      changed_.wait(lock);
    } else {
      wait_for_loss(lock);
    }
  }
}

}  // namespace lvds
