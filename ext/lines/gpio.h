// One GPIO line, through version 2 of the kernel's character device.
#pragma once

#include "ext/fd.h"

namespace lvds::ext {

class GpioLine {
 public:
  // `chip` is a node's name, path or label; if it is empty the line is found by `name`. The line
  // is taken as it is, so a lit panel does not notice. `role` names it in errors and to the kernel.
  GpioLine(const std::string& chip, int offset, const std::string& name, const std::string& role);

  [[nodiscard]] bool get() const;
  void make_input();
  // The first call makes the line an output.
  void set(bool high);

  // The same for the same line in every process.
  [[nodiscard]] const std::string& identity() const { return identity_; }

 private:
  Fd line_;
  std::string label_;
  std::string identity_;
  bool is_output_ = false;
};

}  // namespace lvds::ext
