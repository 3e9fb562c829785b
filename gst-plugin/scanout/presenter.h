// SPDX-License-Identifier: LGPL-2.1-or-later
// The life of the link, on the presenting thread: brings the panel up, feeds it, and takes it down.
#pragma once

#include <deque>

#include "cadence/period_meter.h"
#include "power/host_switch.h"
#include "power/supervisor.h"
#include "scanout/refresh_timer.h"

namespace lvds {

class Presenter {
 public:
  // None of these may wait.
  struct Calls {
    Fail fail;
    std::function<void(const Mode&, double period_ns)> wrong_period;
    // The RSDS refresh that empties the cells, or null.
    std::function<std::shared_ptr<ext::Surface>(const Mode&, int64_t refresh)> discharge;
    std::function<void()> feeding_ends;
  };

  Presenter(const OpenPanel& panel, SharedScheduler& shared, Supervisor& power, Calls calls);

  // Returns when the panel is off, or has been handed back.
  void run();
  // Null where the kernel does not switch the panel.
  [[nodiscard]] const HostDelays* host_delays() const { return host_ ? &host_->delays() : nullptr; }

 private:
  void play();
  void rest();
  void feed();
  void send(const Refresh& refresh);
  void show(const Refresh& refresh);
  void measure(const Mode& mode);
  enum class Stop { ForGood, ForAWhile };
  void stop_link(Stop stop = Stop::ForGood);
  void stop_host();
  void hand_back();

  const OpenPanel& panel_;
  ext::Device& device_;
  RefreshTimer timer_;
  Supervisor& power_;
  const Calls calls_;
  std::optional<HostSwitch> host_;
  bool found_running_ = false;
  bool host_is_down_ = false;
  std::optional<Refresh> last_;              // without its surface
  std::deque<RefreshControl> on_their_way_;  // to the panel
  PeriodMeter meter_;
};

}  // namespace lvds
