// SPDX-License-Identifier: LGPL-2.1-or-later
#include "cadence/drawn_queue.h"

#include <algorithm>
#include <utility>

#include "ext/log.h"

namespace lvds {

void DrawnQueue::replace(const Refresh& old, const Refresh& by) {
  const Picture& picture = old.picture;
  if (!picture.playing || picture.id <= shown_id_ || picture.id == by.picture.id ||
      std::exchange(dropped_id_, picture.id) == picture.id)
    return;
  ++stats_.dropped;
  LVDS_LOG(Schedule, Debug, "picture ", picture.id, " is dropped: it was drawn too late");
}

void DrawnQueue::push(Refresh refresh, int64_t next) {
  // One that was drawn too late for its own refresh is waiting for the next too.
  const bool is_next = repeating_.size() == 1 && refresh.index <= next;
  for (; !queued_.empty() && (is_next || queued_.back().index >= refresh.index); queued_.pop_back())
    replace(queued_.back(), refresh);
  refresh.picture.frame = refresh.picture.neighbour = nullptr;
  queued_.push_back(std::move(refresh));
}

const Refresh* DrawnQueue::at(int64_t next) {
  for (; !queued_.empty() && queued_.front().index <= next; queued_.erase(queued_.begin())) {
    std::optional<Refresh>& old = repeating_[queued_.front().index % std::ssize(repeating_)];
    if (old && repeating_.size() == 1) replace(*old, queued_.front());
    old = std::move(queued_.front());
  }
  const std::optional<Refresh>& mine = repeating_[next % std::ssize(repeating_)];
  // Another phase's newer mode must not be undone.
  const auto has_newer_mode = [&](const std::optional<Refresh>& other) {
    return other && other->index > mine->index && other->picture.mode != mine->picture.mode;
  };
  return mine && std::ranges::none_of(repeating_, has_newer_mode) ? &*mine : nullptr;
}

bool DrawnQueue::count_sent(const Refresh& refresh) {
  const Picture& picture = refresh.picture;
  const bool is_first = picture.id > shown_id_;
  ++stats_.refreshes;
  if (picture.playing) ++(is_first ? stats_.shown : stats_.repeated);
  stats_.mode = picture.mode.mode;
  stats_.on_plane = refresh.drawn.on_plane;
  stats_.route_reason = refresh.drawn.route_reason;
  if (!is_first) return false;
  shown_id_ = picture.id;
  stats_.pts = picture.pts;
  stats_.zero_copy += picture.playing && refresh.drawn.on_plane && !refresh.drawn.copied ? 1 : 0;
  LVDS_LOG(Schedule, Debug, "picture ", picture.id, " is shown from refresh ", refresh.index, ", ",
           refresh.index - picture.first, " late");
  return true;
}

void DrawnQueue::clear() {
  queued_.clear();
  std::ranges::fill(repeating_, std::nullopt);
}

void DrawnQueue::set_controls(const Controls& controls) {
  for (Refresh& refresh : queued_) refresh.picture.controls = controls;
  for (std::optional<Refresh>& refresh : repeating_) {
    if (refresh) refresh->picture.controls = controls;
  }
}

}  // namespace lvds
