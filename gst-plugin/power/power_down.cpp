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
    attempt([&] {
      lines_.set(signal, value);
      if (value == 0) result_.steps.push_back({now(), signal});
    });
  }

  template <typename Work>
  void attempt(Work work) {
    try {
      work();
    } catch (const std::exception&) {
      if (!result_.fault) result_.fault = std::current_exception();
    }
  }

 private:
  BoardLines& lines_;
  PowerDown& result_;
  const Micros start_ = monotonic_now();
};

}  // namespace

PowerDown power_down(const Hookup& hookup, BoardLines& lines,
                     const std::function<bool()>& stop_link) {
  PowerDown result{.supply_stays = hookup.console_takes_link};
  Port port(lines, result);
  Sequencer sequencer(hookup.profile, hookup.wired, port);
  if (result.supply_stays) sequencer.park();
  sequencer.adopt(lines.found_on(), port.now() - lines.off_for());
  for (auto due = sequencer.run(); result.supply_stays ? !sequencer.rests() : !sequencer.is_off();
       due = sequencer.run()) {
    if (!sequencer.must_stop_data()) {
      std::this_thread::sleep_for(due.value_or(Micros(0)) - port.now());
      continue;
    }
    // Where the kernel has the supply, it has the link too.
    if (stop_link && hookup.wired[Signal::Vdd]) {
      port.attempt([&] {
        result.supply_stays = !stop_link() && sequencer.level(Signal::Vdd) != 0;
        if (!result.supply_stays) result.steps.push_back({port.now(), Signal::Data});
      });
    }
    result.supply_stays ? sequencer.park() : sequencer.data_stopped();
  }
  return result;
}

}  // namespace lvds
