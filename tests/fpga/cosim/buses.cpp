// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/fpga/cosim/buses.h"

#include <fcntl.h>

#include <algorithm>

#include "tests/support/check.h"

namespace lvds::test {

Memory::Burst Memory::burst_of(const AddressChannel& channel) {
  const size_t bytes = channel.beats * beat_bytes_;
  CHECK(channel.beat_bytes == static_cast<int>(beat_bytes_) && channel.address % beat_bytes_ == 0);
  CHECK(channel.address % 4096 + bytes <= 4096 && channel.address + bytes <= kSize);
  return {channel.address, channel.beats, cycle_ + 4 + static_cast<int64_t>(random_() % 16)};
}

// A burst lands only as it is confirmed, so a read that does not wait for that gets old data.
void Memory::write() {
  const Burst& burst = writes_.front();
  for (int beat = 0; beat < burst.beats; ++beat, data_.pop_front()) {
    CHECK(data_.front().last == (beat + 1 == burst.beats));
    std::copy_n(data_.front().data.begin(), beat_bytes_,
                cells_.data() + burst.address + beat * beat_bytes_);
  }
  writes_.pop_front();
}

void Memory::clocked(BusInputs& in, const BusOutputs& out) {
  ++cycle_;
  if (out.aw.valid && in.awready) writes_.push_back(burst_of(out.aw));
  if (out.wvalid && in.wready) data_.push_back({out.wdata, out.wlast});
  if (out.ar.valid && in.arready) reads_.push_back(burst_of(out.ar));

  const auto dice = random_();
  in.awready = (dice & 0x3) == 0;
  in.wready = (dice & 0x1C) != 0;
  in.arready = (dice & 0x60) != 0;
  in.bvalid = !writes_.empty() && std::ssize(data_) >= writes_.front().beats && (dice & 0x380) == 0;
  if (in.bvalid) write();

  in.rvalid =
      !stalled && !reads_.empty() && reads_.front().ready_at <= cycle_ && (dice & 0x3C00) != 0;
  if (!in.rvalid) return;
  Burst& burst = reads_.front();
  std::copy_n(cells_.data() + burst.address, beat_bytes_, in.rdata.begin());
  burst.address += beat_bytes_;
  in.rlast = --burst.beats == 0;
  if (in.rlast) reads_.pop_front();
}

UserBar::UserBar(const std::string& path) : page_(ext::Fd::open(path, O_RDWR), 4096, 0, path) {}

void UserBar::exchange() {
  constexpr int kPins = static_cast<int>(Register::Pins);
  if (const uint32_t pins = get(Register::Pins); std::exchange(pins_, pins) != pins && !cut)
    writes_.push_back(pins);
  if (!writes_.empty() || cut) read_[kPins].reset();
  for (int i = 0; i < kCount; ++i) {
    if (const auto value = std::exchange(read_[i], {})) words()[i] = *value;
  }
  pins_ = get(Register::Pins);
  if (next_read_ == kCount) next_read_ = 0;
}

void UserBar::clocked(BusInputs& in, const BusOutputs& out) {
  if (in.register_write && out.register_written) {
    in.register_write = false;
    writes_.pop_front();
    read_ = {};
  }
  if (in.register_read && out.register_asked) in.register_read = false;
  if (reading_ && out.register_valid) {
    read_[*reading_] = out.register_data;
    reading_.reset();
  }
  if (in.register_write || reading_) return;
  if (!writes_.empty()) {
    in.register_address = 4 * static_cast<int>(Register::Pins);
    in.register_data = writes_.front();
    in.register_write = true;
  } else if (next_read_ < kCount) {
    in.register_address = 4 * next_read_;
    in.register_read = true;
    reading_ = next_read_++;
  }
}

}  // namespace lvds::test
