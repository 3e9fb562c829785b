// SPDX-License-Identifier: LGPL-2.1-or-later
// When the picture on show has to be drawn again: for each phase's buffer, for as long as FRC or
// overdrive changes it, and after a change of the controls.
#pragma once

#include "compose/job.h"

namespace lvds {

class Redraws {
 public:
  explicit Redraws(int phases) : phases_(phases) {}

  // All that is drawn, or being drawn, is out of date.
  void invalidate() {
    again_at_ = 0;
    settled_ = 0;
    outdated_ = true;
  }

  [[nodiscard]] std::optional<int64_t> due(int64_t earliest) const {
    if (!again_at_) return changes_at_ ? std::max(changes_at_, {earliest}) : std::nullopt;
    const int64_t refresh = std::max(*again_at_, earliest);
    return (settled_ >> refresh % phases_ & 1) != 0 ? refresh + 1 : refresh;
  }

  void begin(const Job& job) {
    if (job.fresh || !again_at_) settled_ = 0;
    outdated_ = false;
  }

  void end(const Job& job, const Drawn& drawn) {
    settled_ = drawn.changing || outdated_ ? 0 : settled_ | 1U << job.refresh % phases_;
    again_at_ = settled_ == (1U << phases_) - 1 ? std::nullopt : std::optional(job.refresh + 1);
    changes_at_ = drawn.changes_at;
  }

 private:
  int phases_;
  std::optional<int64_t> again_at_;    // nothing once every phase is settled
  std::optional<int64_t> changes_at_;  // see Drawn
  unsigned settled_ = 0;               // a bit for each phase that has the final picture
  bool outdated_ = false;              // invalidate() came during the drawing
};

}  // namespace lvds
