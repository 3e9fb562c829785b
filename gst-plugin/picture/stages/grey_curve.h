// SPDX-License-Identifier: LGPL-2.1-or-later
// How much light the panel gives for a level, and the stage that bends or raises levels through it.
#pragma once

#include <optional>

#include "panel/profile.h"
#include "picture/kernels/levels.h"

namespace lvds {

// Levels and light both run from 0 to 1; the panel's own black counts as no light.
class GreyCurve {
 public:
  GreyCurve(const Optics& optics, int depth);

  [[nodiscard]] double light(double level) const;
  [[nodiscard]] double level(double light) const;
  // The same in light^(1/gamma), which takes no power.
  [[nodiscard]] double encoded(double level) const;
  [[nodiscard]] double level_of_encoded(double encoded) const;
  [[nodiscard]] bool measured() const { return levels_.size() > 2; }
  [[nodiscard]] double gamma() const { return gamma_; }

 private:
  double gamma_;
  // Between points the curve is straight in light^(1/gamma), where it nearly is one line anyway.
  std::vector<double> levels_{0, 1};
  std::vector<double> encoded_{0, 1};
};

struct LevelGoal {
  std::optional<double> gamma;  // grey correction; else the panel's own curve is kept
  double light_gain = 1;        // above 1 to make up for a lowered backlight

  bool operator==(const LevelGoal&) const = default;
};

class LevelStage {
 public:
  LevelStage(const GreyCurve& curve, const LevelGoal& goal, int full);

  // Whether the goal changes any level.
  static bool has_work(const GreyCurve& curve, const LevelGoal& goal);

  [[nodiscard]] bool serves(const LevelGoal& goal, int full) const {
    return goal == goal_ && full == full_;
  }
  void apply(int16_t* row, size_t count) const;

 private:
  LevelGoal goal_;
  int full_;
  double gain_ = 1;
  std::vector<int16_t> table_;  // empty where a gain is enough
};

}  // namespace lvds
