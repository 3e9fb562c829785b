// Runs the sequencer: on a thread of its own against a board's lines, so that the panel goes down
// in order even while a write is blocked; or in simulated time, for a capture and the virtual
// panel.
#pragma once

#include <condition_variable>
#include <thread>

#include "ext/device.h"
#include "panel/hookup.h"
#include "power/board_lines.h"
#include "power/sequencer.h"
#include "power/trace_file.h"

namespace lvds {

using Fail = std::function<void(const std::exception_ptr&)>;

// What one refresh asks of the panel's pins and lamp.
struct Demand {
  Mode mode;
  Wish wish;
  bool playing = false;  // not a preroll
};

class Supervisor : private ControlPort {
 public:
  // `trace` is a path or empty, and `listener` may be null. `fail` and `warn` are called with no
  // lock held.
  Supervisor(const Hookup& hookup, ext::Device& device, const std::string& trace,
             SignalListener* listener, Fail fail, Warn warn);
  ~Supervisor() override;
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;

  // The presenting thread's side, in the order of the calls.
  void wait_until_link_may_stop();
  void link_stopped();
  // The link could not be stopped, so the supply stays on with the lamp dark.
  void link_runs_on();
  // Around a mode set: returns when the lamp has been dark for long enough, or is going down.
  void darken();
  void link_restarted();
  // Returns when data is due, or false if the panel is to stay off.
  bool power_up(const Demand& first);
  // On the frame boundary.
  void begin_refresh(const Demand& demand);
  // Returns whether the picture can be seen.
  bool end_refresh(const Demand& demand);
  // After that: whether repeats of that refresh need neither call. It counts as the link's
  // progress.
  bool may_skip_refreshes();
  bool must_stop_link();
  void wait_until_off();

  // From any thread.
  void request_off();
  bool holds_full_duty();
  double level(Signal signal);
  [[nodiscard]] std::vector<std::pair<Signal, int>> claims() const;

 private:
  using Lock = std::unique_lock<std::mutex>;

  Micros now() override;
  void set(Signal signal, double value) override;
  void record(Signal signal, double value);
  void apply(const Demand& demand);
  void step();
  template <typename Condition>
  void run_until(Lock& lock, Condition done);
  void report(Lock& lock);
  void watch();

  const Hookup& hookup_;
  ext::Device& device_;
  SignalListener* listener_;
  const bool simulated_;
  Fail fail_;
  Warn warn_;
  std::optional<BoardLines> lines_;
  std::optional<TraceFile> trace_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();

  // Lock order: this, then the virtual panel's.
  ext::UrgentMutex mutex_;
  std::condition_variable changed_;
  std::condition_variable to_watcher_;
  double simulated_ns_ = 0;
  Sequencer sequencer_;
  std::optional<Micros> deadline_;
  Micros debt_kept_{0};
  std::optional<Mode> mode_;
  int64_t frame_ = -1;
  int64_t sent_ = 0;  // since the link last started
  double duty_ = 0;   // as the board really has it
  bool parked_ = false;
  std::optional<Micros> last_progress_;  // while the link runs
  std::exception_ptr fault_;
  int restarts_reported_ = 0;
  bool off_requested_ = false;
  bool quit_ = false;
  ext::Courier disk_;  // after all that its work uses
  std::thread watcher_;
};

}  // namespace lvds
