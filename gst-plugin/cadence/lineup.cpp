#include "cadence/lineup.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lvds {
namespace {

// Timestamps that go back by more than this have started again.
constexpr int64_t kRewind = 500'000'000;
// With sync no picture comes this early, unless the clock has jumped.
constexpr int64_t kFarAhead = 120;
// A change of the controls waits for the repeats that were taken together.
constexpr double kLongestRepeatsNs = 50e6;
// How long a picture may be expected for, in refreshes.
constexpr int64_t kSoon = 5;

}  // namespace

void Lineup::correct_period(const Mode& mode, double period_ns) {
  measured_.emplace(mode, period_ns);
  if (last_mode_ == mode) timeline_.set_period(next_, period_ns);
}

void Lineup::discard(Picture& picture, bool counts) {
  stats_.dropped += counts && picture.playing ? 1 : 0;
  discarded_.push_back(std::move(picture));
}

void Lineup::set_pacer(Pacer pacer) {
  if (std::exchange(pacer_, pacer) == pacer) return;
  synced_ = pacer != Pacer::Stamps;
  end_ = horizon_ = std::max(earliest(), last_first_ + 1);
  last_end_time_.reset();
}

bool Lineup::has_room() const { return by_arrival() || waiting_.size() < (synced_ ? 6U : 2U); }

void Lineup::place_on_arrival(Picture& picture, const PictureTime& time) {
  picture.first = earliest();
  if (time.follows) {
    const int64_t refreshes =
        std::max<int64_t>(1, std::llround(time.interval / timeline_.period()));
    picture.first = std::max(picture.first, last_first_ + refreshes);
    return;
  }
  for (; !waiting_.empty(); waiting_.pop_back()) discard(waiting_.back(), true);
}

void Lineup::place_synced(Picture& picture, const PictureTime& time, int64_t start) {
  const int64_t placed = std::min(timeline_.place(start, time.interval), next_ + kFarAhead);
  picture.first = std::max({placed, earliest(), last_first_ + 1});
  // One that its predecessor has pushed on keeps its refresh only if it is under one refresh late.
  picture.spare = placed <= last_first_ && picture.first == last_first_ + 1 &&
                  static_cast<double>(picture.first) - timeline_.position(start) >= 1;
}

void Lineup::place_unsynced(Picture& picture, const PictureTime& time, int64_t start) {
  const bool fell_behind = stretched_ && timeline_.nearest(start) < horizon_;
  if (!last_end_time_ || fell_behind || start < timeline_.time_of(last_first_) - kRewind) {
    timeline_.anchor(std::max(horizon_, end_), start);
  }
  const int64_t placed = timeline_.place(start, time.interval);
  picture.first = std::max(placed, horizon_);
  picture.spare =
      last_end_time_ && (time.duration ? timeline_.nearest(start + *time.duration) <= picture.first
                                       : placed < horizon_);
}

uint64_t Lineup::add(Picture picture, const std::optional<PictureTime>& time) {
  picture.id = ++last_id_;
  picture.playing = time.has_value();
  foretold_ = {};
  int64_t start = 0;
  if (by_arrival()) {
    place_on_arrival(picture, time.value_or(PictureTime{}));
  } else if (time) {
    const int64_t soonest = timeline_.time_of(earliest());
    start = time->start.value_or(synced_ ? std::max(soonest, last_end_time_.value_or(soonest))
                                         : last_end_time_.value_or(0));
    synced_ ? place_synced(picture, *time, start) : place_unsynced(picture, *time, start);
  } else {
    picture.first = std::max({earliest(), last_first_ + 1, synced_ ? 0 : horizon_});
  }
  if (cursor_ == 0 && waiting_.empty()) picture.first = 0;  // the link starts with it
  if (picture.mode.mode != last_mode_) {
    last_mode_ = picture.mode.mode;
    picture.spare = false;
    timeline_.set_period(picture.first, period_of(picture.mode.mode));
    // A new mode starts with its first frame, so that its refreshes divide the frames evenly.
    if (!synced_ && time) timeline_.anchor(picture.first, start);
  }
  if (!picture.spare) last_first_ = picture.first;
  horizon_ = std::max(horizon_, picture.first + (picture.spare ? 0 : 1));
  end_ = picture.first + 1;
  last_end_time_.reset();
  if (time && !by_arrival()) {
    last_end_time_ = start + time->duration.value_or(std::llround(timeline_.period()));
    end_ = std::max(last_first_ + 1, time->duration ? timeline_.nearest(*last_end_time_) : end_);
  }
  stretched_ = false;

  if (!waiting_.empty() && waiting_.back().first >= picture.first) {
    discard(waiting_.back(), true);
    waiting_.pop_back();
  }
  waiting_.push_back(std::move(picture));
  return last_id_;
}

int64_t Lineup::end_stream() {
  horizon_ = std::max(horizon_, end_);
  if (synced_ && !waiting_.empty()) return waiting_.back().first + 1;
  return synced_ ? std::min(end_, next_ + kFarAhead) : horizon_;
}

void Lineup::flush() {
  last_end_time_.reset();
  if (!synced_ && !watched_) {  // What the timestamps have decided stays, so that a capture does
                                // not depend on timing.
    horizon_ = std::max(horizon_, end_);
    return;
  }
  for (; !waiting_.empty(); waiting_.pop_back()) discard(waiting_.back(), false);
  last_first_ = std::min(last_first_, cursor_ - 1);
  if (!synced_) end_ = horizon_ = earliest();
  last_mode_.reset();
}

void Lineup::set_controls(const Controls& controls, bool at_once) {
  const bool looks_different =
      controls.picture != controls_.picture ||
      (controls.dimming != controls_.dimming && controls.picture.opc != Opc::Off);
  controls_ = controls;
  controls_taken_ = false;
  const bool overrides = at_once && watched_ && !synced_;
  if (overrides) {
    if (current_) current_->controls = controls;
    for (Picture& picture : waiting_) picture.controls = controls;
    for (Refresh& refresh : ready_) refresh.picture.controls = controls;
    for (std::optional<Refresh>& refresh : held_) {
      if (refresh) refresh->picture.controls = controls;
    }
  }
  if (looks_different && (overrides || !uses_own_controls())) redraw();
}

void Lineup::redraw() {
  redraw_at_ = 0;
  phases_drawn_ = 0;
  outdated_ = true;
}

std::vector<std::shared_ptr<const VideoFrame>*> Lineup::frames() {
  std::vector<std::shared_ptr<const VideoFrame>*> places;
  places.reserve(waiting_.size() + 1);
  for (Picture& picture : waiting_) places.push_back(&picture.frame);
  if (current_) places.push_back(&current_->frame);
  return places;
}

std::optional<int64_t> Lineup::redraw_due() const {
  if (!current_ || drawing_ || (!redraw_at_ && !changes_at_)) return {};
  const int64_t refresh = std::max(redraw_at_.value_or(changes_at_.value_or(0)), earliest());
  const bool has_phase = redraw_at_ && (phases_drawn_ >> refresh % phases_ & 1) != 0;
  return has_phase ? refresh + 1 : refresh;
}

// With sync, what a later picture may still replace is drawn just in time.
bool Lineup::is_certain(int64_t refresh) const {
  const bool near = !watched_ || refresh <= next_ + phases_;
  return refresh < head_start_ || (synced_ ? refresh <= next_ : refresh < horizon_ && near);
}

bool Lineup::may_have_job() const {
  const std::optional<int64_t> again = redraw_due();
  return !drawing_ && (!waiting_.empty() || (again && is_certain(*again)));
}

std::optional<Job> Lineup::next_job() {
  if (drawing_) return {};
  for (; waiting_.size() > 1 && waiting_[1].first <= earliest(); waiting_.erase(waiting_.begin())) {
    discard(waiting_.front(), true);
  }
  const bool followed = pacer_ == Pacer::Clock && !waiting_.empty() &&
                        (!waiting_.front().spare || waiting_.size() > 1);
  const std::optional<int64_t> again = redraw_due();
  Job job;
  if (!waiting_.empty() && (!again || waiting_.front().first <= *again)) {
    job.refresh = std::max(waiting_.front().first, earliest());
    if (!followed && !is_certain(job.refresh)) return {};
    if (current_) discard(*current_, false);
    current_ = std::move(waiting_.front());
    waiting_.erase(waiting_.begin());
    job.fresh = true;
  } else if (again && (followed || is_certain(*again))) {
    job.refresh = *again;
  } else {
    return {};
  }
  if (job.fresh || !redraw_at_) phases_drawn_ = 0;
  if (current_) {
    if (!uses_own_controls()) current_->controls = controls_;
    job.picture = *current_;
  }
  drawing_ = job.refresh;
  cursor_ = job.refresh + 1;
  outdated_ = false;
  return job;
}

void Lineup::drawn(const Job& job, Drawn drawn) {
  drawing_.reset();
  phases_drawn_ = drawn.changing || outdated_ ? 0 : phases_drawn_ | 1U << job.refresh % phases_;
  redraw_at_ = phases_drawn_ == (1U << phases_) - 1 ? std::nullopt : std::optional(job.refresh + 1);
  changes_at_ = drawn.changes_at;
  // One that was drawn too late for its own refresh is waiting for the next too.
  const bool is_next = phases_ == 1 && job.refresh <= next_;
  if (!ready_.empty() && (is_next || ready_.back().index == job.refresh)) {
    stats_.dropped +=
        job.fresh && ready_.back().picture.playing && ready_.back().picture.id > shown_id_ ? 1 : 0;
    ready_.pop_back();
  }
  ready_.push_back({job.picture, job.refresh, std::move(drawn)});
  ready_.back().picture.frame.reset();
  ready_.back().picture.neighbour.reset();
}

bool Lineup::is_being_drawn() const {
  const int64_t never = next_ + 1;
  return drawing_.value_or(never) <= next_ || redraw_due().value_or(never) <= next_ ||
         (!waiting_.empty() && std::max(waiting_.front().first, cursor_) <= next_);
}

bool Lineup::has_refresh() {
  for (; !ready_.empty() && ready_.front().index <= next_; ready_.erase(ready_.begin())) {
    std::optional<Refresh>& held = held_[ready_.front().index % phases_];
    const uint64_t id = held ? held->picture.id : 0;
    const bool unseen = id > shown_id_ && id != ready_.front().picture.id;
    if (phases_ == 1 && unseen && held && held->picture.playing) ++stats_.dropped;
    held = std::move(ready_.front());
  }
  const std::optional<Refresh>& mine = held_[next_ % phases_];
  // Another phase's newer mode must not be undone.
  return mine && std::ranges::all_of(held_, [&](const std::optional<Refresh>& other) {
           return !other || other->index <= mine->index ||
                  other->picture.mode == mine->picture.mode;
         });
}

void Lineup::stretch() {
  horizon_ = std::max(horizon_, next_ + 1);
  if (!std::exchange(stretched_, true) && current_ &&
      current_->controls.picture != controls_.picture)
    redraw();
}

Refresh Lineup::peek() const {
  Refresh refresh = held_[next_ % phases_].value_or(Refresh{});
  if (!uses_own_controls()) refresh.picture.controls = controls_;
  refresh.index = next_;
  return refresh;
}

Refresh Lineup::take(bool advance) {
  Refresh refresh = peek();
  if (is_being_drawn() && !by_arrival()) ++stats_.underruns;
  ++stats_.refreshes;
  if (refresh.picture.id > shown_id_) {
    shown_id_ = refresh.picture.id;
    stats_.pts = refresh.picture.pts;
    stats_.shown_at =
        pacer_ == Pacer::Clock && refresh.picture.playing ? timeline_.time_of(next_) : kNoTime;
    stats_.shown += refresh.picture.playing ? 1 : 0;
    stats_.zero_copy += refresh.picture.playing && refresh.drawn.zero_copy ? 1 : 0;
  } else if (refresh.picture.playing) {
    ++stats_.repeated;
  }
  stats_.mode = refresh.picture.mode.mode;
  stats_.on_plane = refresh.drawn.zero_copy;
  stats_.route_reason = refresh.drawn.route_reason;
  timeline_.forget_before(next_);
  controls_taken_ = true;
  if (advance) ++next_;
  return refresh;
}

// No new picture is wanted before this refresh.
int64_t Lineup::next_picture_from() const {
  if (!ready_.empty()) return ready_.front().index;
  if (foretold_.start) return timeline_.would_place(*foretold_.start, foretold_.interval);
  // One whose time is not known may be placed one before the end of the last. Whatever that one's
  // duration said, its lead keeps it clear of these refreshes.
  return std::min(end_ - 1, next_ + kLeadRefreshes - 1);
}

int Lineup::take_repeats() {
  const std::optional<Refresh>& shown = held_[0];
  if (pacer_ != Pacer::Clock || phases_ != 1 || !shown || !shown->picture.playing ||
      !controls_taken_ || drawing_ || !waiting_.empty())
    return 0;
  const int64_t most = std::llround(kLongestRepeatsNs / timeline_.period());
  int64_t until = std::min(next_picture_from(), next_ + most);
  // A redraw starts when the refresh before it is taken.
  if (const std::optional<int64_t> again = redraw_due()) until = std::min(until, *again - 1);
  const int64_t count = std::max<int64_t>(0, until - next_);
  stats_.refreshes += count;
  stats_.repeated += count;
  next_ += count;
  return static_cast<int>(count);
}

bool Lineup::expects_picture(int64_t by) const {
  const int64_t spare = end_ - kLeadRefreshes - by;
  return pacer_ == Pacer::Clock && spare >= 0 && spare <= kSoon;
}

}  // namespace lvds
