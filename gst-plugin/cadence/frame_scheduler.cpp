// SPDX-License-Identifier: LGPL-2.1-or-later
#include "cadence/frame_scheduler.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ext/log.h"

namespace lvds {

void FrameScheduler::check_invariants() const {
  check_invariant(at_.last_first < at_.end, "the newest picture has a refresh");
  check_invariant(current_.has_value() == (at_.undrawn > started_at_),
                  "what is drawn has a picture");
  const auto out_of_order = [](const Picture& a, const Picture& b) { return a.first >= b.first; };
  check_invariant(std::ranges::adjacent_find(waiting_, out_of_order) == waiting_.end(),
                  "each waiting picture has a later refresh than the one before");
  check_invariant(drawn_.shown_id() <= (current_ ? current_->id : last_id_),
                  "no picture is shown before it is drawn");
}

void FrameScheduler::correct_period(const Mode& mode, double period_ns) {
  measured_.emplace(mode, period_ns);
  if (last_mode_ == mode) at_.timeline.set_period(at_.next, period_ns);
}

void FrameScheduler::set_scheduling(Scheduling scheduling) {
  if (std::exchange(scheduling_, scheduling) == scheduling) return;
  at_.end = std::max({at_.undrawn, at_.next, at_.last_first + 1});
  at_.end_time.reset();
  policy_ = SchedulingPolicy::make(scheduling, device_, at_);
}

void FrameScheduler::drop(std::vector<Picture>::iterator picture, const char* why) {
  LVDS_LOG(Schedule, Debug, "picture ", picture->id, " is dropped: ", why);
  stats_.dropped += picture->playing && !picture->late ? 1 : 0;
  waiting_.erase(picture);
}

void FrameScheduler::drop_overtaken() {
  while (waiting_.size() > 1 && waiting_[1].first <= policy_->earliest())
    drop(waiting_.begin(), "the next one was due before it was drawn");
}

void FrameScheduler::rest() {
  link_ = Link::Down;
  if (drawing_) return;  // drawn() comes back here
  std::optional<Picture> newest = waiting_.empty() ? current_ : waiting_.back();
  if (newest) add(std::move(*newest), {});
}

void FrameScheduler::wake() {
  if (link_ != Link::Down) return;
  for (Picture& picture : waiting_) picture.controls = controls_;
  link_ = Link::Starting;
}

std::optional<Picture> FrameScheduler::current() const {
  std::optional<Picture> picture = current_;
  if (picture && !policy_->keeps_controls()) picture->controls = controls_;
  return picture;
}

uint64_t FrameScheduler::add(Picture picture, std::optional<PictureTime> time) {
  if (link_ != Link::Running) {
    time.reset();
    if (link_ == Link::Down && !drawing_) {
      current_.reset();
      drawn_.clear();
      started_at_ = at_.undrawn = at_.next;
    }
    // It takes the place of the one that waits.
    waiting_.clear();
    last_mode_.reset();
    at_.end = std::max(at_.undrawn, at_.next);
    at_.last_first = at_.end - 1;
    policy_ = SchedulingPolicy::make(scheduling_, device_, at_);
  }
  Assignment place = policy_->place(time);
  if (!current_ && waiting_.empty()) place.first = started_at_;  // the link starts with it
  const bool new_mode = std::exchange(last_mode_, picture.mode.mode) != picture.mode.mode;
  if (new_mode) {
    place.droppable = false;
    at_.timeline.set_period(place.first, period_of(picture.mode.mode));
  }
  policy_->placed(place, new_mode);

  if (!place.droppable) at_.last_first = place.first;
  at_.end = place.first + 1;
  at_.end_time.reset();
  if (time && place.start) {
    at_.end_time = *place.start + time->duration.value_or(std::llround(at_.timeline.period()));
    if (time->duration) at_.end = at_.timeline.nearest(*at_.end_time);
  }
  at_.end = std::max(at_.end, at_.last_first + 1);

  picture.id = ++last_id_;
  picture.playing = time.has_value();
  picture.late = time && time->late;
  picture.first = place.first;
  picture.droppable = place.droppable;
  LVDS_LOG(Schedule, Debug, "picture ", picture.id, time ? "" : " (preroll)", " with pts ",
           static_cast<int64_t>(picture.pts), " gets refresh ", place.first,
           place.droppable ? " if nothing follows" : "", "; the next is ", at_.next);
  while (!waiting_.empty() && (waiting_.back().first >= place.first || waiting_.back().late))
    drop(waiting_.end() - 1, "a newer one has its refresh");
  waiting_.push_back(std::move(picture));
  drop_overtaken();
  check_invariants();
  return last_id_;
}

std::optional<int64_t> FrameScheduler::end_stream() {
  if (!waiting_.empty()) return policy_->end_stream(waiting_.back().first);
  return current_ ? std::optional(policy_->end_stream({})) : std::nullopt;
}

bool FrameScheduler::owes_picture() const {
  return scheduling_ != Scheduling::ByTimestamps &&
         (!waiting_.empty() || (current_ && current_->id > drawn_.shown_id()));
}

void FrameScheduler::flush() {
  at_.end_time.reset();
  if (link_ != Link::Running || !policy_->flush()) return;
  for (const Picture& picture : waiting_)
    LVDS_LOG(Schedule, Debug, "picture ", picture.id, " is flushed");
  waiting_.clear();
  last_mode_.reset();
  check_invariants();
}

void FrameScheduler::set_controls(const Controls& controls, bool at_once) {
  const bool looks_different =
      controls.picture != controls_.picture ||
      (controls.dimming != controls_.dimming && controls.picture.opc != Opc::Off);
  controls_ = controls;
  if (at_once && device_.watched) {
    for (Picture* picture : pictures()) picture->controls = controls;
    drawn_.set_controls(controls);
  } else if (policy_->keeps_controls()) {
    return;
  }
  if (looks_different) redraw();
}

std::vector<Picture*> FrameScheduler::pictures() {
  std::vector<Picture*> all;
  if (current_) all.push_back(&*current_);
  for (Picture& picture : waiting_) all.push_back(&picture);
  return all;
}

std::optional<int64_t> FrameScheduler::redraw_due() const {
  return current_ && !drawing_ ? redraws_.due(policy_->earliest()) : std::nullopt;
}

bool FrameScheduler::may_draw(int64_t refresh) const {
  const bool followed = !waiting_.empty() && (!waiting_[0].droppable || waiting_.size() > 1);
  return refresh < started_at_ + std::max(device_.head_start, link_ == Link::Starting ? 1 : 0) ||
         (link_ == Link::Running && policy_->may_draw(refresh, followed));
}

bool FrameScheduler::may_have_job() const {
  const std::optional<int64_t> again = redraw_due();
  return link_ != Link::Down && !drawing_ && (!waiting_.empty() || (again && may_draw(*again)));
}

std::optional<Job> FrameScheduler::next_job() {
  if (!may_have_job()) return {};
  drop_overtaken();
  const std::optional<int64_t> again = redraw_due();
  Job job{.fresh = !waiting_.empty() && (!again || waiting_[0].first <= *again)};
  job.refresh = job.fresh ? std::max(waiting_[0].first, policy_->earliest()) : *again;
  if (!may_draw(job.refresh)) return {};
  if (job.fresh) {
    current_ = std::move(waiting_[0]);
    waiting_.erase(waiting_.begin());
  }
  if (!policy_->keeps_controls()) current_->controls = controls_;
  job.picture = *current_;
  redraws_.begin(job);
  drawing_ = true;
  at_.undrawn = job.refresh + 1;
  return job;
}

void FrameScheduler::drawn(const Job& job, Drawn drawn) {
  check_invariant(drawing_ && job.refresh + 1 == at_.undrawn, "one job is drawn at a time");
  drawing_ = false;
  redraws_.end(job, drawn);
  drawn_.push({job.picture, job.refresh, std::move(drawn)}, at_.next);
  if (link_ == Link::Down) rest();
}

bool FrameScheduler::is_being_drawn() const {
  return (drawing_ && at_.undrawn - 1 <= at_.next) ||
         redraw_due().value_or(INT64_MAX) <= at_.next ||
         (!waiting_.empty() && std::max(waiting_[0].first, at_.undrawn) <= at_.next);
}

void FrameScheduler::stall() {
  if (!policy_->is_stalled() && current_ && current_->controls.picture != controls_.picture)
    redraw();
  policy_->stall();
}

Refresh FrameScheduler::peek() {
  check_invariant(has_refresh(), "only a drawn refresh is sent");
  Refresh refresh = *drawn_.at(at_.next);
  if (!policy_->keeps_controls()) refresh.picture.controls = controls_;
  refresh.index = at_.next;
  return refresh;
}

Refresh FrameScheduler::take(bool advance) {
  Refresh refresh = peek();
  if (is_being_drawn() && scheduling_ != Scheduling::ByArrival) {
    ++stats_.underruns;
    LVDS_LOG(Schedule, Debug, "underrun: refresh ", at_.next, " was not drawn in time");
  }
  LVDS_LOG(Schedule, Trace, "refresh ", at_.next, " shows picture ", refresh.picture.id);
  if (drawn_.count_sent(refresh)) {
    const bool on_clock = scheduling_ == Scheduling::ByClock && refresh.picture.playing;
    stats_.shown_at = on_clock ? at_.timeline.time_of(at_.next) : kNoTime;
  }
  at_.timeline.forget_before(at_.next);
  if (advance) ++at_.next;
  check_invariants();
  return refresh;
}

}  // namespace lvds
