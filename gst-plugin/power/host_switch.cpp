// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/host_switch.h"

#include <thread>

#include "ext/log.h"
#include "power/board_lines.h"

namespace lvds {
namespace {

// A regulator and a link go on changing for a moment after the call that asks them to.
constexpr Micros kMargin{5000};

int64_t slept(Micros time) {
  const Micros start = monotonic_now();
  std::this_thread::sleep_for(time);
  return (monotonic_now() - start).count();
}

}  // namespace

HostSwitch::HostSwitch(PowerRules rules, ext::HostPanel host)
    : rules_(std::move(rules)), host_(std::move(host)), off_since_(host_.identity) {
  if (!host_.lamp.empty()) lamp_.emplace(host_.lamp);
}

void HostSwitch::take_down(const std::function<void()>& stop_link) {
  LVDS_LOG(Power, Info, "taking down a panel that the kernel switches; the backlight is ",
           lamp_ ? host_.lamp : "out of reach");
  if (lamp_) {
    lamp_->darken();
    delays_.backlight_to_data_off = slept(rules_.backlight_to_data_off + kMargin);
  }
  stop_link();
  off_since_.set(monotonic_now().count());
}

void HostSwitch::wait_while_off() {
  if (lamp_) lamp_->darken();
  const Micros since = std::min(
      monotonic_now(), Micros(off_since_.latest_of_all().value_or(monotonic_now().count())));
  if (host_.switches_supply) {
    LVDS_LOG(Power, Info, "keeping the off time of ", rules_.off_time.count() / 1000,
             " ms, of which ", (monotonic_now() - since).count() / 1000, " have passed");
    const bool waits = monotonic_now() < since + rules_.off_time;
    std::this_thread::sleep_for(since + host_.supply_lingers + rules_.off_time + kMargin -
                                monotonic_now());
    // One that was long over says nothing of the wait.
    if (waits) delays_.off_time = (monotonic_now() - since).count();
  }
  off_since_.set({});
}

void HostSwitch::release(bool started) {
  if (!lamp_ || !lamp_->is_borrowed()) return;
  if (started)
    delays_.data_to_backlight = slept(rules_.vdd_rise + rules_.data_to_backlight + kMargin);
  LVDS_LOG(Power, Info, "giving the backlight back to the kernel");
  lamp_->give_back(started);
}

}  // namespace lvds
