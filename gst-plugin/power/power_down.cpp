// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/power_down.h"

#include <thread>

#include "power/sequencer.h"

namespace lvds {
namespace {

class Port : public ControlPort {
 public:
  Port(BoardLines& lines, PowerDown& result) : lines_(lines), result_(result) {}

  Micros now() override { return monotonic_now() - start_; }

  void set(Signal signal, double value) override {
    attempt(keep_fault, [&] {
      lines_.set(signal, value);
      if (value == 0) result_.steps.push_back({now(), signal});
    });
  }

  const Fail keep_fault = [this](const std::exception_ptr& error) {
    if (!result_.fault) result_.fault = error;
  };

 private:
  BoardLines& lines_;
  PowerDown& result_;
  const Micros start_ = monotonic_now();
};

}  // namespace

PowerDown power_down(const PanelConfig& config, BoardLines& lines,
                     const std::function<bool()>& stop_link) {
  PowerDown result{.supply_stays = config.console_takes_link};
  Port port(lines, result);
  Sequencer sequencer(config.profile, config.wired, port);
  if (result.supply_stays) sequencer.park();
  sequencer.adopt(lines.found_on(), port.now() - lines.off_for());
  for (auto due = sequencer.run(); result.supply_stays ? !sequencer.rests() : !sequencer.is_off();
       due = sequencer.run()) {
    if (!sequencer.must_stop_data()) {
      std::this_thread::sleep_for(due.value_or(Micros(0)) - port.now());
      continue;
    }
    // Where the kernel has the supply, it has the link too.
    if (stop_link && config.wired[Signal::Vdd]) {
      attempt(port.keep_fault, [&] {
        result.supply_stays = !stop_link() && sequencer.level(Signal::Vdd) != 0;
        if (!result.supply_stays) result.steps.push_back({port.now(), Signal::Data});
      });
    }
    result.supply_stays ? sequencer.park() : sequencer.data_stopped();
  }
  return result;
}

}  // namespace lvds
