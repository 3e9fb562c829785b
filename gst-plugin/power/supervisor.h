// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs the sequencer against a board's lines, and watches the link and the inverter. On a board it
// has a thread of its own, so that the panel goes down in order even while a write is blocked. For
// a capture and the virtual panel, the same code runs in simulated time.
#pragma once

#include "ext/device.h"
#include "ext/heartbeat.h"
#include "ext/lines/sleep_lock.h"
#include "panel/panel_config.h"
#include "power/board_lines.h"
#include "power/power_clock.h"
#include "power/sequencer.h"
#include "power/trace_file.h"

namespace lvds {

// What one refresh asks of the panel's pins and lamp.
struct RefreshControl {
  Mode mode;
  PinState wanted;
  bool playing = false;  // not a preroll
};

class Supervisor : private ControlPort {
 public:
  // `trace` is a path or empty, and `listener` may be null. `fail` and `warn` are called with no
  // lock held.
  Supervisor(const PanelConfig& config, ext::Device& device, const std::string& trace,
             SignalListener* listener, Fail fail, Warn warn);
  ~Supervisor() override;
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;

  // Before the presenting thread starts.
  void guard_by(const std::shared_ptr<ext::Heartbeat>& heartbeat);

  // The presenting thread's side, in the order of the calls.
  // There is a picture, so the link will not stay as it was found.
  void take_link();
  // Returns when neither standby nor a sleep of the machine is asked for, or false if the panel is
  // to stay off.
  bool wait_until_awake();
  void wait_until_link_may_stop();
  void link_stopped();
  // The link could not be stopped, so the supply stays on with the lamp dark.
  void link_runs_on();
  // No console will take the link, so the supply need not stay on.
  void forget_console();
  // Around a mode set: returns when the lamp has been dark for long enough, or is going down.
  void darken();
  void link_restarted();
  // Returns when data is due, or false if the panel is to go down again.
  bool power_up(const RefreshControl& first);
  // For a simulated link, which counts as running: returns when the backlight has settled.
  void skip_to_lit();
  // On the frame boundary.
  void begin_refresh(const RefreshControl& control);
  // Returns whether the picture can be seen.
  bool end_refresh(const RefreshControl& control);

  bool must_stop_link();
  void wait_until_off();

  // From any thread.
  void request_off();
  bool is_off_requested();
  void set_standby(bool standby);
  // For standby or a sleep, the panel is down or on its way there.
  bool is_resting();
  bool holds_full_duty();
  double level(Signal signal);
  [[nodiscard]] std::vector<std::pair<Signal, int>> claims() const;

 private:
  using Lock = std::unique_lock<std::mutex>;

  Micros now() override { return clock_->now(); }
  void set(Signal signal, double value) override;
  void record(Signal signal, double value);
  void apply(const RefreshControl& control);
  void step();
  void follow_guardian();
  void claim_data();
  void note_rest();
  void run_until(Lock& lock, const std::function<bool()>& done);
  void report(Lock& lock);
  void watch();
  Micros poll(Lock& lock);

  const PanelConfig& config_;
  ext::Device& device_;
  SignalListener* listener_;
  Fail fail_;
  Warn warn_;
  const bool switches_ = config_.wired[Signal::Vdd] || config_.wired[Signal::Backlight];
  const Fail on_fault_ = [this](const std::exception_ptr& error) {
    if (!fault_) fault_ = error;
    off_requested_ = true;
  };
  std::optional<BoardLines> lines_;
  std::optional<TraceFile> trace_;
  std::optional<ext::SleepLock> sleep_lock_;  // for a panel that is switched

  ext::UrgentMutex mutex_;  // guards the lines, and the members below
  std::unique_ptr<PowerClock> clock_;
  Sequencer sequencer_;
  Micros debt_kept_{0};
  std::optional<Mode> mode_;
  int64_t frame_ = -1;
  int64_t sent_ = 0;                           // since the link last started
  double duty_ = 0;                            // as the board really has it
  std::shared_ptr<ext::Heartbeat> heartbeat_;  // where there is a guardian
  bool link_taken_ = false;
  bool has_console_ = config_.console_takes_link;
  bool parked_ = false;
  // The guardian has taken the panel down while this process was stopped. The presenting thread
  // still has the link, and its writes are held until data is due again.
  bool interrupted_ = false;
  bool sleep_asked_ = false;
  bool standby_asked_ = false;
  bool resting_ = false;  // from either until the presenting thread has seen both end
  Micros next_poll_{0};
  std::optional<Micros> last_progress_;  // while the link runs
  std::exception_ptr fault_;
  int restarts_reported_ = 0;
  bool off_requested_ = false;

  ext::WorkQueue disk_;  // after all that its work uses
};

}  // namespace lvds
