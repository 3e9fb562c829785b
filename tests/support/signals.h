// SPDX-License-Identifier: LGPL-2.1-or-later
// A trace file as a list of changes.
#pragma once

#include <vector>

#include "panel/profile.h"

namespace lvds::test {

struct Change {
  double ms;
  double value;
};

class Trace {
 public:
  explicit Trace(const std::string& path);

  // After the signal's first value.
  [[nodiscard]] const std::vector<Change>& changes(Signal signal) const { return changes_[signal]; }
  [[nodiscard]] double value_at(Signal signal, double ms) const;
  // When the signal took this value for the `nth` time, from 0. It throws if it never did.
  [[nodiscard]] double time_of(Signal signal, double value, int nth = 0) const;

 private:
  PerSignal<std::optional<double>> first_;
  PerSignal<std::vector<Change>> changes_;
};

}  // namespace lvds::test
