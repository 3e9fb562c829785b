// SPDX-License-Identifier: LGPL-2.1-or-later
// Keeps the datasheet's delays around a mode set, where the kernel's own driver switches the panel.
//
// Such a driver cuts the supply as the link stops, and lights the lamp as it starts, with no wait.
#pragma once

#include <atomic>

#include "ext/host_panel.h"
#include "ext/lines/kernel_lamp.h"
#include "panel/profile.h"

namespace lvds {

// How long each delay really was the last time, in microseconds; -1 until it was kept.
struct HostDelays {
  std::atomic<int64_t> backlight_to_data_off = -1;
  std::atomic<int64_t> off_time = -1;
  std::atomic<int64_t> data_to_backlight = -1;
};

class HostSwitch {
 public:
  // It borrows `host.lamp`, unless that is empty.
  HostSwitch(PowerRules rules, ext::HostPanel host);

  // From any thread.
  [[nodiscard]] const HostDelays& delays() const { return delays_; }

  // The lamp, its delay, and then the link, by `stop_link`.
  void take_down(const std::function<void()>& stop_link);
  // Until the link may start again. Where it is not known since when it is off, that is the whole
  // off time.
  void wait_while_off();
  // Gives back a lamp that was darkened: lit after its delay if the link has `started`, else off.
  void release(bool started);

 private:
  HostDelays delays_;
  PowerRules rules_;
  ext::HostPanel host_;
  std::optional<ext::KernelLamp> lamp_;
  ext::StateFile off_since_;  // on the monotonic clock, in microseconds
};

}  // namespace lvds
