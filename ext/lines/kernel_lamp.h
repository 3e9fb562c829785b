// SPDX-License-Identifier: LGPL-2.1-or-later
// The lamp that a panel's kernel driver lights as soon as its link starts. A brightness of 0 keeps
// it dark all the same, so the sink can borrow it for the datasheet's delays.
#pragma once

#include "ext/lines/state_file.h"

namespace lvds::ext {

class KernelLamp {
 public:
  // `folder` is a backlight device's in sysfs.
  explicit KernelLamp(const std::string& folder);
  static bool can_borrow(const std::string& folder);

  [[nodiscard]] bool is_lit() const;
  // Also by a process that was killed.
  [[nodiscard]] bool is_borrowed() const { return brightness_.has_value(); }
  void darken();
  // Gives the brightness back. Unless it is to `shine`, it is switched off until its next user.
  void give_back(bool shine);

 private:
  std::string folder_;
  StateFile kept_;  // the brightness, for whoever comes after a kill
  std::optional<int64_t> brightness_;
};

}  // namespace lvds::ext
