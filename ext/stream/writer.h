// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes a queue of refreshes to a FIFO or a character device, and can be made to give up.
//
// Some DMA drivers have no poll() and ignore O_NONBLOCK, so a write() may block for seconds. The
// writes therefore run on a thread of their own, which one signal interrupts. If the driver sleeps
// through that too, the thread is left behind with what it needs, and ends when the call returns.
#pragma once

#include <thread>

#include "ext/fd.h"
#include "ext/stream/stream.h"

namespace lvds::ext {

// One refresh.
struct Transfer {
  std::vector<Chunk> chunks;
  bool may_resend = false;  // it is made of records, as Framer gives them
  // These come back in the receipt.
  std::chrono::nanoseconds allowed{0};
  std::optional<std::chrono::steady_clock::time_point> due;
  std::function<bool()> gate;  // may be empty; see Device::set_gate()
};

struct Receipt {
  Transfer transfer;  // without its chunks
  std::chrono::steady_clock::time_point began;
  std::chrono::steady_clock::time_point ended;
};

class StreamWriter {
 public:
  StreamWriter(Fd fd, std::string path);
  ~StreamWriter();
  StreamWriter(const StreamWriter&) = delete;
  StreamWriter& operator=(const StreamWriter&) = delete;

  void queue(Transfer transfer);
  // Until at most `left` transfers are unfinished; it throws if one has failed. Once `giving_up` is
  // set, the writer is abandoned if the device takes nothing for `patience`.
  void wait(size_t left, const std::atomic<bool>& giving_up, std::chrono::nanoseconds patience);
  // Until a FIFO's reader has taken all, or nothing for `patience`.
  void wait_for_reader(std::chrono::nanoseconds patience) const;

  [[nodiscard]] size_t unfinished() const;
  // For the transfers that were written since the last call.
  std::vector<Receipt> receipts();
  [[nodiscard]] bool abandoned() const { return !thread_.joinable(); }

 private:
  struct Shared;
  void abandon();

  std::shared_ptr<Shared> shared_;
  std::thread thread_;
};

}  // namespace lvds::ext
