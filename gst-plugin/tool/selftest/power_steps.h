// SPDX-License-Identifier: LGPL-2.1-or-later
// The times between the steps of the power sequence, from the sink's traces and statistics.
#pragma once

#include <array>
#include <string>

#include "panel/profile.h"
#include "tool/json.h"
#include "tool/output.h"
#include "tool/selftest/trial.h"

namespace lvds::tool {

class PowerSteps {
 public:
  // Returns the rules of the profile that the trace breaks.
  std::vector<Violation> add(const std::string& trace, const GstStructure* stats,
                             const Profile& profile);
  // A row for each step, with its shortest and longest time, and the profile's limits.
  [[nodiscard]] Table rows() const;
  [[nodiscard]] Json json() const;

 private:
  std::array<std::vector<double>, 5> times_ms_;
  PowerRules rules_;
};

}  // namespace lvds::tool
