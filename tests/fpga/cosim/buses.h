// SPDX-License-Identifier: LGPL-2.1-or-later
// What is on the design's other two buses: the memory, and the host's view of the registers.
#pragma once

#include <deque>
#include <optional>
#include <random>
#include <string>

#include "ext/fd.h"
#include "tests/fpga/cosim/design.h"

namespace lvds::test {

// An AXI4 memory that is slow at random, and fails the test where a burst breaks AXI's rules.
class Memory {
 public:
  explicit Memory(size_t beat_bytes) : beat_bytes_(beat_bytes) {}

  // Takes what an edge has transferred, and sets the inputs for the next.
  void clocked(BusInputs& in, const BusOutputs& out);

  bool stalled = false;  // it gives no read data

 private:
  struct Burst {
    uint32_t address;
    int beats;
    int64_t ready_at;
  };
  struct Written {
    Beat data;
    bool last;
  };
  Burst burst_of(const AddressChannel& channel);
  void write();

  static constexpr size_t kSize = size_t{8} << 24;
  size_t beat_bytes_;
  ext::Mapping cells_{kSize};
  int64_t cycle_ = 0;
  std::deque<Burst> writes_;
  std::deque<Written> data_;
  std::deque<Burst> reads_;
  std::minstd_rand random_{2};
};

enum class Register { Id, Status, Late, Dropped, Pins };

// A file that the sink maps in place of /dev/xdma0_user, kept in step with the design's registers.
class UserBar {
 public:
  explicit UserBar(const std::string& path);

  [[nodiscard]] uint32_t get(Register which) const { return words()[static_cast<int>(which)]; }
  // As another program of the host would.
  void set_pins(uint32_t pins) const { words()[static_cast<int>(Register::Pins)] = pins; }

  // While the host is asleep.
  void exchange();
  void clocked(BusInputs& in, const BusOutputs& out);

  bool cut = false;  // the host's writes are lost

 private:
  static constexpr int kCount = 5;
  [[nodiscard]] volatile uint32_t* words() const {
    return reinterpret_cast<volatile uint32_t*>(page_.data());
  }

  ext::Mapping page_;
  uint32_t pins_ = 0;  // as the file had them last
  std::deque<uint32_t> writes_;
  std::array<std::optional<uint32_t>, kCount> read_;
  int next_read_ = kCount;
  std::optional<int> reading_;
};

}  // namespace lvds::test
