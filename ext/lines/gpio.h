// SPDX-License-Identifier: LGPL-2.1-or-later
// One GPIO line, through version 2 of the kernel's character device.
#pragma once

#include <cstdint>
#include <optional>

#include "ext/lines/line.h"

namespace lvds::ext {

class GpioLine : public Line {
 public:
  // `chip` is a node's name, path or label; if it is empty the line is found by `name`. `role`
  // names it in errors and to the kernel. `inherited` is the descriptor of its present owner.
  GpioLine(const std::string& chip, int offset, const std::string& name, const std::string& role,
           Fd inherited = Fd());

  [[nodiscard]] bool get() const override;
  void make_input() override;
  void set(bool high) override;
  void keep_level() override;

 private:
  bool make_output(bool high, uint64_t bias);

  std::string label_;
  std::optional<bool> driven_;
};

}  // namespace lvds::ext
