// SPDX-License-Identifier: LGPL-2.1-or-later
#include "cadence/scheduling_policy.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

// In refreshes. By the clock no picture comes this early, unless the clock has jumped.
constexpr int64_t kFarAhead = 120;
// In refreshes. With no frame for this long, a late one is better than an old one.
constexpr int64_t kStalledAfter = 8;
// Timestamps that go back by more than this have started again.
constexpr int64_t kRewindNs = 500'000'000;

// Each picture has the refresh nearest to its time on the pipeline's clock.
class ByClock : public SchedulingPolicy {
 public:
  using SchedulingPolicy::SchedulingPolicy;
  [[nodiscard]] size_t queue_limit() const override { return 6; }

  Assignment place(const std::optional<PictureTime>& time) override {
    const int64_t free = std::max(earliest(), at_.last_first + 1);
    if (!time) return {free};
    if (time->late) return {free + kStalledAfter, true};
    const int64_t soonest = at_.timeline.time_of(earliest());
    const int64_t start = time->start.value_or(std::max(soonest, at_.end_time.value_or(soonest)));
    const int64_t own = std::min(at_.timeline.place(start, time->interval), at_.next + kFarAhead);
    // One that its predecessor has pushed on keeps its refresh only if it is under one refresh
    // late.
    const bool droppable = own < free && free == at_.last_first + 1 &&
                           static_cast<double>(free) - at_.timeline.position(start) >= 1;
    return {std::max(own, free), droppable, start};
  }

  // What a later picture may still replace is drawn just in time.
  [[nodiscard]] bool may_draw(int64_t refresh, bool followed) const override {
    return followed || refresh <= at_.next;
  }
};

// Nothing waits for a clock: the refreshes go as far as the timestamps have decided them.
class ByTimestamps : public SchedulingPolicy {
 public:
  using SchedulingPolicy::SchedulingPolicy;
  [[nodiscard]] size_t queue_limit() const override { return 2; }

  Assignment place(const std::optional<PictureTime>& time) override {
    if (!time) return {std::max({earliest(), at_.last_first + 1, horizon_})};
    Timeline& timeline = at_.timeline;
    const int64_t start = time->start.value_or(at_.end_time.value_or(0));
    const bool fell_behind = stalled_ && timeline.nearest(start) < horizon_;
    if (!at_.end_time || fell_behind || start < timeline.time_of(at_.last_first) - kRewindNs)
      timeline.anchor(std::max(horizon_, at_.end), start);
    const int64_t own = timeline.place(start, time->interval);
    const int64_t first = std::max(own, horizon_);
    const bool is_over =
        time->duration ? timeline.nearest(start + *time->duration) <= first : own < horizon_;
    return {first, at_.end_time && is_over, start};
  }

  void placed(const Assignment& assignment, bool new_mode) override {
    // A new mode starts with its first frame, so that its refreshes divide the frames evenly.
    if (new_mode && assignment.start) at_.timeline.anchor(assignment.first, *assignment.start);
    horizon_ = std::max(horizon_, assignment.first + (assignment.droppable ? 0 : 1));
    stalled_ = false;
  }

  [[nodiscard]] bool may_draw(int64_t refresh, bool /*followed*/) const override {
    return refresh < horizon_ && (!device_.watched || refresh <= at_.next + device_.phases);
  }
  [[nodiscard]] bool is_decided() const override { return at_.next < horizon_; }
  void stall() override {
    horizon_ = std::max(horizon_, at_.next + 1);
    stalled_ = true;
  }
  [[nodiscard]] bool is_stalled() const override { return stalled_; }
  [[nodiscard]] bool keeps_controls() const override { return !stalled_; }
  int64_t end_stream(std::optional<int64_t> /*last_waiting*/) override {
    return horizon_ = std::max(horizon_, at_.end);
  }

  // In a file, what the timestamps have decided stays, so that it does not depend on timing.
  bool flush() override {
    if (device_.watched) at_.end = horizon_ = earliest();
    horizon_ = std::max(horizon_, at_.end);
    return device_.watched && SchedulingPolicy::flush();
  }

 private:
  int64_t horizon_ = at_.end;  // no later picture can change a refresh before this one
  bool stalled_ = false;       // the last picture has outlasted its time
};

// The newest picture has the next refresh.
class ByArrival : public SchedulingPolicy {
 public:
  using SchedulingPolicy::SchedulingPolicy;
  [[nodiscard]] size_t queue_limit() const override { return SIZE_MAX; }
  // A newer picture takes the place of one that is drawn and not yet sent.
  [[nodiscard]] int64_t earliest() const override {
    return device_.phases == 1 ? at_.next : SchedulingPolicy::earliest();
  }

  Assignment place(const std::optional<PictureTime>& time) override {
    if (!time || !time->follows) return {earliest()};
    const int64_t apart = std::llround(time->interval / at_.timeline.period());
    return {std::max(earliest(), at_.last_first + std::max<int64_t>(1, apart))};
  }

  [[nodiscard]] bool may_draw(int64_t refresh, bool /*followed*/) const override {
    return refresh <= at_.next;
  }
};

}  // namespace

std::unique_ptr<SchedulingPolicy> SchedulingPolicy::make(Scheduling kind, Presentation device,
                                                         Cursors& at) {
  if (kind == Scheduling::ByClock) return std::make_unique<ByClock>(device, at);
  if (kind == Scheduling::ByArrival) return std::make_unique<ByArrival>(device, at);
  return std::make_unique<ByTimestamps>(device, at);
}

int64_t SchedulingPolicy::end_stream(std::optional<int64_t> last_waiting) {
  return last_waiting ? *last_waiting + 1 : std::min(at_.end, at_.next + kFarAhead);
}

bool SchedulingPolicy::flush() {
  at_.last_first = std::min(at_.last_first, at_.undrawn - 1);
  return true;
}

}  // namespace lvds
