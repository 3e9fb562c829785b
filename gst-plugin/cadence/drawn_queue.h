// SPDX-License-Identifier: LGPL-2.1-or-later
// The refreshes that are drawn: those that wait for their turn, and the one that each phase
// repeats.
#pragma once

#include "cadence/refresh.h"

namespace lvds {

class DrawnQueue {
 public:
  DrawnQueue(int phases, Stats& stats) : repeating_(phases), stats_(stats) {}

  // It replaces those that it makes needless. `next` is the next refresh to be sent.
  void push(Refresh refresh, int64_t next);
  // What refresh `next` would show, or null. It may be an older picture while one is being drawn.
  const Refresh* at(int64_t next);
  // That refresh is sent. Returns whether it is its picture's first.
  bool count_sent(const Refresh& refresh);
  void set_controls(const Controls& controls);
  void drop_queued() { queued_.clear(); }
  void clear();

  [[nodiscard]] int queued() const { return static_cast<int>(queued_.size()); }
  [[nodiscard]] uint64_t shown_id() const { return shown_id_; }

 private:
  void replace(const Refresh& old, const Refresh& by);

  std::vector<Refresh> queued_;  // by rising index
  std::vector<std::optional<Refresh>> repeating_;
  Stats& stats_;
  uint64_t shown_id_ = 0;
  uint64_t dropped_id_ = 0;
};

}  // namespace lvds
