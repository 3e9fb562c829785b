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
#include "power/trace.h"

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
  // Returns when data is due, or false if the panel is to stay off.
  bool power_up(const Demand& first);
  // On the frame boundary.
  void begin_refresh(const Demand& demand);
  // Returns whether the picture can be seen.
  bool end_refresh(const Demand& demand);
  bool must_stop_link();
  void wait_until_off();

  // From any thread.
  void request_off();
  bool holds_full_duty();
  double level(Signal signal);

 private:
  using Lock = std::unique_lock<std::mutex>;

  Micros now() override;
  void set(Signal signal, double value) override;
  void record(Signal signal, double value);
  void write_trace();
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
  std::optional<ext::OutputFile> trace_file_;
  std::optional<BoardLines> lines_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();

  // Lock order: this, then the virtual panel's.
  std::mutex mutex_;
  std::condition_variable changed_;
  std::condition_variable to_watcher_;
  double simulated_ns_ = 0;
  TraceWriter trace_;
  std::string trace_text_;
  bool trace_started_ = false;
  Sequencer sequencer_;
  std::optional<Micros> deadline_;
  Micros debt_kept_{0};
  std::optional<Mode> mode_;
  int64_t frame_ = -1;
  bool sent_any_ = false;
  std::optional<Micros> last_progress_;  // while the link runs
  std::exception_ptr fault_;
  int restarts_reported_ = 0;
  bool off_requested_ = false;
  bool quit_ = false;
  std::thread watcher_;
};

}  // namespace lvds
