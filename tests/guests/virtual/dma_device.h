// SPDX-License-Identifier: LGPL-2.1-or-later
// A character device, made with CUSE, that misbehaves as DMA drivers do. It has no poll() and no
// file offset, takes only a part of most writes, and sometimes nothing.
#pragma once

#include <atomic>
#include <optional>

#include "tests/guests/virtual/player.h"

namespace lvds::test {

class DmaDevice {
 public:
  static constexpr const char* kPath = "/dev/xdma0_h2c_0";

  struct Fault {
    int error;           // what a write returns
    double after_ms;     // how long it blocks first
    bool interruptible;  // whether a signal ends it sooner
    bool lasts;          // else only one write fails
  };

  explicit DmaDevice(double bytes_a_second);
  ~DmaDevice();
  DmaDevice(const DmaDevice&) = delete;
  DmaDevice& operator=(const DmaDevice&) = delete;

  // Returns when a write has run into it.
  void fail(const Fault& fault);
  void set_speed(double bytes_a_second);
  // As Xillybus does on a synchronous stream.
  void refuse_nonblocking_opens();

  [[nodiscard]] std::string bytes() const;
  [[nodiscard]] int short_writes() const;
  [[nodiscard]] double first_write_ms() const;
  [[nodiscard]] double last_write_ms() const;
  [[nodiscard]] double closed_ms() const;

 private:
  struct State;
  State* state_;
  // A process, because one that dies with a write to its own device pending can never be reaped.
  std::optional<Child> driver_;
};

}  // namespace lvds::test
