// SPDX-License-Identifier: LGPL-2.1-or-later
// The three ways to give a picture its refresh: by the clock, by timestamps alone, and by arrival.
#pragma once

#include "cadence/refresh.h"
#include "cadence/timeline.h"

namespace lvds {

enum class Scheduling { ByClock, ByTimestamps, ByArrival };

// What the scheduler needs to know of the device.
struct Presentation {
  int phases = 1;       // how many buffers take turns to show a still picture
  int head_start = 0;   // refreshes that are drawn before any is sent, whatever may follow
  bool watched = true;  // little is drawn ahead, so that changes show at once; not so for a file
};

// How far each stage has come, as indices of refreshes:
//
//    sent | drawn, not sent | waiting pictures | the newest picture |
//         next              undrawn            last_first           end
//
// That is their order while all is on time. A slow CPU or a stalled source lets `next` overtake the
// others; `last_first < end` always holds.
struct Cursors {
  int64_t next = 0;
  int64_t undrawn = 0;
  int64_t last_first = -1;  // of the newest picture that is not droppable
  int64_t end = 0;
  std::optional<int64_t> end_time;  // of the newest picture; nothing where timestamps start afresh
  Timeline timeline;
};

struct Assignment {
  int64_t first = 0;
  bool droppable = false;
  std::optional<int64_t> start;  // the time that it was placed by, if any
};

// The defaults are those of a policy whose refreshes go on in real time.
class SchedulingPolicy {
 public:
  static std::unique_ptr<SchedulingPolicy> make(Scheduling kind, Presentation device, Cursors& at);
  SchedulingPolicy(Presentation device, Cursors& at) : device_(device), at_(at) {}
  virtual ~SchedulingPolicy() = default;

  // With this many pictures waiting, upstream has to wait.
  [[nodiscard]] virtual size_t queue_limit() const = 0;
  // The first refresh that a new picture can have.
  [[nodiscard]] virtual int64_t earliest() const { return std::max(at_.undrawn, at_.next); }
  // A picture with no time is a preroll, and is shown as soon as can be.
  virtual Assignment place(const std::optional<PictureTime>& time) = 0;
  // The scheduler has settled the assignment.
  virtual void placed(const Assignment& /*assignment*/, bool /*new_mode*/) {}
  // `followed`: a picture that will not be dropped is waiting for this refresh or a later one.
  [[nodiscard]] virtual bool may_draw(int64_t refresh, bool followed) const = 0;
  // Whether it is known what the next refresh shows.
  [[nodiscard]] virtual bool is_decided() const { return true; }
  // The device cannot wait for that, so the last picture gets one more refresh.
  virtual void stall() {}
  [[nodiscard]] virtual bool is_stalled() const { return false; }
  // Whether each picture is shown with the controls that it came with.
  [[nodiscard]] virtual bool keeps_controls() const { return false; }
  // Returns the refresh after the stream's last. `last_waiting` is the newest undrawn picture's.
  virtual int64_t end_stream(std::optional<int64_t> last_waiting);
  // Returns whether the waiting pictures go.
  virtual bool flush();

 protected:
  const Presentation device_;
  Cursors& at_;
};

}  // namespace lvds
