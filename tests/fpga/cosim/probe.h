// SPDX-License-Identifier: LGPL-2.1-or-later
// The panel's end of the cable. It sees only the serial lanes, their clock and the pins.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "simulator/receiver.h"
#include "tests/fpga/cosim/design.h"

namespace lvds::test {

// By their bits in the design's register.
inline constexpr std::array kPinSignals{Signal::Vdd,   Signal::InverterPower, Signal::Backlight,
                                        Signal::Odsel, Signal::LvdsSelect,    Signal::BitSelect};

// A digest of a picture's words in their order, without HS and VS.
constexpr uint64_t digest_after(uint64_t digest, uint64_t word) {
  digest = (digest ^ (word & ~uint64_t{kHs | kVs})) * 0x9E3779B97F4A7C15;
  return digest ^ digest >> 29;
}

class Probe {
 public:
  struct Picture {
    double start_ms;
    uint64_t digest;
    bool lit;  // at its start
  };
  struct Change {
    double ms;
    Signal signal;
    double value;
  };

  Probe(Profile profile, const Link& link, int64_t clock_hz);

  // Once a bit time.
  void sample(double now_ms, const Wires& wires);

  // The rules of the raster and of the power sequence that were broken. The panel must be off.
  [[nodiscard]] std::string broken_rules(double now_ms) const;
  // When a wire last took this level; -1 for never.
  [[nodiscard]] double time_of(Signal signal, bool high) const;
  [[nodiscard]] bool is_high(Signal signal) const {
    return time_of(signal, true) > time_of(signal, false);
  }

  std::vector<Picture> pictures;  // one for each refresh
  // On this cable lanes 1 and 2 of each port have changed places, and the FPGA's lane 1 its wires.
  bool crossed = false;

 private:
  void take_pins(double now_ms, uint16_t pins);
  void take_words(double now_ms);
  void feed(bool ends);

  Profile profile_;
  Link link_;
  int64_t clock_hz_;
  std::array<uint64_t, 32> spread_{};  // a bit for each lane, to the lowest of its seven
  std::array<uint64_t, 4> words_{};
  unsigned clock_slots_ = 0;
  int bits_since_word_ = 0;
  uint16_t pins_ = 0;

  std::unique_ptr<Receiver> receiver_;  // while the link runs
  std::vector<uint8_t> bytes_;
  std::vector<double> starts_ms_;  // of the refreshes that the receiver has not reported yet
  Picture picture_{};
  int64_t pixels_ = 0;
  std::vector<Change> changes_;
  Findings findings_;
};

}  // namespace lvds::test
