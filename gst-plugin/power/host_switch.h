// Keeps the datasheet's delays around a mode set, where the kernel's own driver switches the panel.
//
// Such a driver cuts the supply as the link stops, and lights the lamp as it starts, with no wait.
#pragma once

#include "ext/host_panel.h"
#include "ext/lines/kernel_lamp.h"
#include "panel/profile.h"

namespace lvds {

class HostSwitch {
 public:
  // It borrows `host.lamp`, unless that is empty.
  HostSwitch(PowerRules rules, ext::HostPanel host);

  // The lamp, its delay, and then the link, by `stop_link`.
  void take_down(const std::function<void()>& stop_link);
  // Until the link may start again. Where it is not known since when it is off, that is the whole
  // off time.
  void wait_while_off();
  // Gives back a lamp that was darkened: lit after its delay if the link has `started`, else off.
  void release(bool started);

 private:
  PowerRules rules_;
  ext::HostPanel host_;
  std::optional<ext::KernelLamp> lamp_;
  ext::StateFile off_since_;  // on the monotonic clock, in microseconds
};

}  // namespace lvds
