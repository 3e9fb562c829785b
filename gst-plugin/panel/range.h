// SPDX-License-Identifier: LGPL-2.1-or-later
// What a datasheet allows: a minimum, typical and maximum figure, or a list of values.
#pragma once

#include <algorithm>
#include <limits>

#include "panel/error.h"

namespace lvds {

inline constexpr double kUnlimited = std::numeric_limits<double>::infinity();

template <typename List, typename Value>
bool holds(const List& list, const Value& value) {
  return std::find(list.begin(), list.end(), value) != list.end();
}

struct Range {
  double min = 0;
  double typical = 0;
  double max = kUnlimited;

  static Range exactly(double value) { return {value, value, value}; }

  // The slack is for the rounding of decimal figures, far under a part in a million.
  [[nodiscard]] bool contains(double value) const {
    return value >= min * (1 - 1e-12) && value <= max * (1 + 1e-12);
  }
  [[nodiscard]] bool is_exact() const { return min == max; }
  [[nodiscard]] Range times(double factor) const {
    return {min * factor, typical * factor, max * factor};
  }
  // As a profile has it.
  [[nodiscard]] std::string figures() const {
    return is_exact() ? cat(min) : cat(min, " / ", typical, " / ", max);
  }
  [[nodiscard]] std::string text() const {
    if (max == kUnlimited) return cat("at least ", min);
    return min == max ? cat(min) : cat(min, " to ", max);
  }
};

}  // namespace lvds
