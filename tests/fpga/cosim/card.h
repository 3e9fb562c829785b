// SPDX-License-Identifier: LGPL-2.1-or-later
// An FPGA card in simulation, with a panel on it: the design that $LVDS_DESIGN names, the stand-ins
// for its buses, and the thread that clocks them and moves the process's time.
#pragma once

#include <functional>
#include <thread>

#include "tests/fpga/cosim/buses.h"
#include "tests/fpga/cosim/probe.h"
#include "tests/fpga/cosim/virtual_time.h"
#include "tests/fpga/cosim/xdma.h"
#include "tests/support/files.h"

namespace lvds::test {

// The simulation stands still while any other thread is awake, so a test may use the members.
class Card {
 public:
  // The card's clocks run at `speed` times their rating. The panel is $LVDS_PANEL, or a small one.
  explicit Card(double speed = 1);
  ~Card();
  Card(const Card&) = delete;
  Card& operator=(const Card&) = delete;

  // What lvdssink needs to drive it. `link_keys` go into the board file.
  [[nodiscard]] std::string properties(const std::string& link_keys = "") const;
  [[nodiscard]] GstClock* clock() const { return time_.clock(); }
  [[nodiscard]] double now_ms() const { return now_ms_; }
  static void pass(double ms);
  // Fails the test if it takes over 20 s.
  void await(const char* what, const std::function<bool()>& done) const;

 private:
  TempDir folder_;
  std::unique_ptr<Design> design_;

 public:
  const Parameters parameters;
  const std::string panel;
  const Profile profile;
  const Link link;
  Xdma xdma;
  Memory memory;
  UserBar registers;
  Probe probe;

 private:
  void run(double speed);

  VirtualTime time_;
  std::atomic<double> now_ms_ = 0;
  std::atomic<bool> quit_ = false;
  std::thread thread_;
};

}  // namespace lvds::test
