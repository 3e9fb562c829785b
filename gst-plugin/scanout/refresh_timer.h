// SPDX-License-Identifier: LGPL-2.1-or-later
// The presenting thread's side of the scheduler: when the next refresh is taken.
#pragma once

#include "power/supervisor.h"
#include "scanout/open_panel.h"
#include "scanout/shared_scheduler.h"

namespace lvds {

class RefreshTimer {
 public:
  RefreshTimer(const OpenPanel& panel, SharedScheduler& shared, Supervisor& power)
      : panel_(panel), traits_(panel.device->traits()), shared_(shared), power_(power) {}

  // Nothing means stop. After a halt, a real link gets the last picture for as long as it asks.
  std::optional<Refresh> first_refresh();
  std::optional<Refresh> next_refresh();
  // The link is down until the next first_refresh().
  void rest();
  // Refresh `index` starts now.
  void started(int64_t index);
  void sent(const Refresh& refresh, bool lit);
  void correct_period(const Mode& mode, double period_ns);
  // For the statistics alone.
  void note_period(double period_ns);

 private:
  using Lock = SharedScheduler::Lock;

  void wait_until_due(Lock& lock);
  bool wait_for_drawing(Lock& lock);
  bool may_skip_to_rest();
  [[nodiscard]] std::chrono::nanoseconds periods(double count) const {
    return std::chrono::duration_cast<std::chrono::nanoseconds>(period_ * count);
  }

  const OpenPanel& panel_;
  const ext::Traits& traits_;
  SharedScheduler& shared_;
  Supervisor& power_;
  FrameScheduler& scheduler_ = shared_.scheduler;
  SteadyTime due_;  // when the next refresh is taken, at the soonest
  SteadyTime last_taken_;
  SteadyTime last_sent_;
  std::chrono::nanoseconds period_{0};
};

}  // namespace lvds
