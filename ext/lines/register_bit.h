// SPDX-License-Identifier: LGPL-2.1-or-later
// A line that is one bit of a 32-bit register, in a device that can be mapped: an FPGA behind
// /dev/xdma0_user, a UIO node or a PCI resource file.
#pragma once

#include <cstdint>
#include <optional>

#include "ext/lines/line.h"

namespace lvds::ext {

class RegisterBit : public Line {
 public:
  // `address` is in bytes, and a multiple of 4. The register must read back as it was written.
  // `role` names the line in errors. `inherited` is the descriptor of its present owner.
  RegisterBit(const std::string& path, uint32_t address, int bit, const std::string& role,
              Fd inherited = Fd());

  [[nodiscard]] bool get() const override { return (*register_ & mask_) != 0; }
  void make_input() override {}
  void set(bool high) override;

 private:
  uint32_t address_;
  uint32_t mask_;
  std::optional<Mapping> page_;
  volatile uint32_t* register_ = nullptr;
};

}  // namespace lvds::ext
