// SPDX-License-Identifier: LGPL-2.1-or-later
// A stand-in for an H2C stream of Xilinx's XDMA driver, after xdma_xfer_submit() in its source.
//
// A write is cut into pieces, and the engine stops between them. It reads the caller's memory
// while the caller sleeps. A signal or a timeout aborts the piece in flight, of which any part may
// have gone out; the write then returns the whole pieces before it, or ETIMEDOUT for none.
//
// The node is a pseudo-terminal of its own, as the sink wants a character device, and the program
// replaces write() for it.
#pragma once

#include <sys/types.h>

#include <atomic>
#include <random>
#include <string>

#include "ext/fd.h"
#include "tests/fpga/cosim/design.h"

namespace lvds::test {

class Xdma {
 public:
  // Times are in ms. An `_every` counts pieces, at random, and 0 is never.
  struct Habits {
    size_t piece_bytes = 8 << 20;
    double bytes_a_second = 1e12;
    double gap_ms = 0.1;  // before each piece
    int stop_every = 0;   // the engine pauses inside the piece
    double stop_ms = 0;
    int abort_every = 0;     // as a stop signal does
    int aborts_to_come = 0;  // of the next pieces that are not the first of a write
    int timeout_every = 0;
    double timeout_ms = 10'000;
    bool mute = false;  // every write succeeds, and nothing arrives
  };
  struct Counts {
    int stops = 0;
    int resends = 0;  // aborts after a part of the piece had gone out
    int timeouts = 0;
    int signals = 0;
    uint64_t bytes = 0;
  };

  explicit Xdma(size_t beat_bytes);
  ~Xdma();
  Xdma(const Xdma&) = delete;
  Xdma& operator=(const Xdma&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_node(int fd) const;
  // The driver's side.
  ssize_t write(const uint8_t* bytes, size_t count);

  // The engine's side, before and after each edge of the bus clock. The second returns whether a
  // piece has ended.
  void offer(double now_ms, BusInputs& in);
  bool clocked(double now_ms, BusInputs& in, const BusOutputs& out);
  // If one has. The writer reads the clock at once, so set that first.
  void wake_writer();

  Habits habits;
  Counts counts;

 private:
  enum class State { Idle, Submitted, Running, Done, Aborted };
  enum class Mishap { None, Stop, Abort, Timeout, Hung };

  bool transfer(const uint8_t* bytes, size_t count);
  void begin(double now_ms);
  bool finish(State end);

  size_t beat_bytes_;
  ext::Fd terminal_;
  ext::Fd wake_;
  std::string path_;
  dev_t number_ = 0;

  std::atomic<State> state_ = State::Idle;  // hands the piece from one side to the other
  std::atomic<bool> signalled_ = false;
  const uint8_t* piece_ = nullptr;
  size_t size_ = 0;
  bool is_first_ = false;

  size_t offered_ = 0;
  bool beat_is_ours_ = false;  // else the one on the bus is left from an aborted piece
  double ready_ms_ = 0;
  Mishap mishap_ = Mishap::None;
  size_t mishap_at_ = 0;
  int failures_ = 0;  // since the last show record
  std::minstd_rand random_{1};
};

}  // namespace lvds::test
