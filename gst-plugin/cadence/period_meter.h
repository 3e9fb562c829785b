// SPDX-License-Identifier: LGPL-2.1-or-later
// Measures the period that a device really has, from the times at which its refreshes start.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace lvds {

class PeriodMeter {
 public:
  // Times are in nanoseconds. Gives the period once, when enough of them were regular.
  std::optional<double> add(int64_t time);

 private:
  std::vector<int64_t> times_;
  bool done_ = false;
};

}  // namespace lvds
