// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/grey_curve.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

double interpolate(const std::vector<double>& from, const std::vector<double>& to, double value) {
  const auto above = std::upper_bound(from.begin() + 1, from.end() - 1, value);
  const auto i = static_cast<size_t>(above - from.begin());
  const double part = (value - from[i - 1]) / (from[i] - from[i - 1]);
  return std::lerp(to[i - 1], to[i], std::clamp(part, 0.0, 1.0));
}

bool bends(const GreyCurve& curve, const LevelGoal& goal) {
  return goal.gamma && (curve.measured() || *goal.gamma != curve.gamma());
}

}  // namespace

GreyCurve::GreyCurve(const Optics& optics, int depth) : gamma_(optics.gamma) {
  // With fewer bits on the link, its white is the top level.
  const double white = depth == 10 ? 1023 : optics.top_level;
  const std::vector<double>& points = optics.grey_curve;
  if (!points.empty()) {
    levels_.resize(points.size());
    encoded_.resize(points.size());
    for (size_t i = 1; i < points.size(); ++i) {
      levels_[i] = static_cast<double>(64 * i - 1) / white;
      encoded_[i] = std::pow((points[i] - points[0]) / (points.back() - points[0]), 1 / gamma_);
    }
    levels_.back() = optics.top_level / white;
  }
}

double GreyCurve::encoded(double level) const { return interpolate(levels_, encoded_, level); }

double GreyCurve::level_of_encoded(double encoded) const {
  return interpolate(encoded_, levels_, encoded);
}

double GreyCurve::light(double level) const { return std::pow(encoded(level), gamma_); }

double GreyCurve::level(double light) const {
  return level_of_encoded(std::pow(light, 1 / gamma_));
}

bool LevelStage::has_work(const GreyCurve& curve, const LevelGoal& goal) {
  return goal.light_gain != 1 || bends(curve, goal);
}

LevelStage::LevelStage(const GreyCurve& curve, const LevelGoal& goal, int full)
    : goal_(goal), full_(full) {
  gain_ = std::pow(goal.light_gain, 1 / curve.gamma());
  if (!curve.measured() && !bends(curve, goal) && gain_ < kGainLimit) return;
  table_.resize(kCurveEntries);
  for (size_t i = 0; i < table_.size(); ++i) {
    const double level = std::min(1.0, 4.0 * static_cast<double>(i) / full);
    const double light = goal.gamma ? std::pow(level, *goal.gamma) : curve.light(level);
    table_[i] = static_cast<int16_t>(std::lround(full * curve.level(light * goal.light_gain)));
  }
}

void LevelStage::apply(int16_t* row, size_t count) const {
  if (table_.empty()) return apply_gain(row, count, gain_, full_);
  apply_curve(row, count, table_.data());
}

}  // namespace lvds
