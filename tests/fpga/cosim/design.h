// SPDX-License-Identifier: LGPL-2.1-or-later
// The ports of the reference design. tests/fpga/run builds design.cc and Verilator's model into a
// library for each set of parameters.
#pragma once

#include <array>
#include <cstdint>

namespace lvds::test {

using Beat = std::array<uint8_t, 64>;

struct Parameters {
  int lanes;
  int ports;
  int beat_bytes;
  int64_t pixel_hz;
  int64_t clock_hz;
};

struct BusInputs {
  bool reset = true;
  Beat tdata{};
  bool tvalid = false;

  bool awready = false;
  bool wready = false;
  bool bvalid = false;
  bool arready = false;
  Beat rdata{};
  bool rlast = false;
  bool rvalid = false;

  uint32_t register_address = 0;
  uint32_t register_data = 0;
  bool register_write = false;
  bool register_read = false;
};

struct AddressChannel {
  bool valid = false;
  uint32_t address = 0;
  int beats = 0;
  int beat_bytes = 0;
};

struct BusOutputs {
  bool tready = false;

  AddressChannel aw;
  Beat wdata{};
  bool wlast = false;
  bool wvalid = false;
  AddressChannel ar;

  bool register_written = false;  // awready and wready
  bool register_asked = false;    // arready
  bool register_valid = false;
  uint32_t register_data = 0;
};

// What reaches the panel's connector.
struct Wires {
  uint32_t lanes;
  bool clock_lane;
  uint16_t pins;
};

class Design {
 public:
  virtual ~Design() = default;

  [[nodiscard]] virtual Parameters parameters() const = 0;
  // With the clocks low. The outputs are those that the next edge of the bus clock will see.
  virtual void drive(const BusInputs& in, BusOutputs& out) = 0;
  // A rising edge of the bit clock, and of the others if asked.
  virtual Wires tick(bool bus, bool pixel) = 0;
};

}  // namespace lvds::test

extern "C" lvds::test::Design* make_design();
