// SPDX-License-Identifier: LGPL-2.1-or-later
// One wire between the board and the panel, whatever drives it.
#pragma once

#include <string>

#include "ext/fd.h"

namespace lvds::ext {

// A line is taken as it is, so a lit panel does not notice, and has one owner at a time. The claim
// goes with descriptor(): another process that inherits it can open the same line on it.
class Line {
 public:
  virtual ~Line() = default;

  [[nodiscard]] virtual bool get() const = 0;
  virtual void make_input() = 0;
  // The first call makes the line an output.
  virtual void set(bool high) = 0;
  // Asks that an output stay at its level when its last owner has let go of it.
  virtual void keep_level() {}

  // The same for the same line in every process, and fit for a file's name.
  [[nodiscard]] const std::string& identity() const { return identity_; }
  [[nodiscard]] const Fd& descriptor() const { return descriptor_; }

 protected:
  std::string identity_;
  Fd descriptor_;
};

}  // namespace lvds::ext
