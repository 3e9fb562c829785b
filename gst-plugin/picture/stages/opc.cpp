// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/opc.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace lvds {
namespace {

constexpr double kRms40Db = 2.55;
// An eighth of a decibel is kept back: the histogram is a sample, and rounding adds an error.
constexpr double kReserve = 0.985;
// In levels: how far a histogram moves, on average, at a cut.
constexpr double kCutDistance = 12;
// A cut to a darker picture this soon after another is a flash, and is not followed.
constexpr double kFlashSeconds = 0.5;
// After the picture has changed by a jump, of this many levels, the backlight is not lowered for a
// while, so that it does not follow something that blinks.
constexpr double kJump = 6;
constexpr double kHoldSeconds = 0.6;
// After a smooth change it is lowered almost at once.
constexpr double kWaitSeconds = 0.15;
// In levels a second. Clipped highlights show and a brighter lamp does not, so it rises faster. A
// fall starts slowly and gathers speed, so that a short dip leaves little to be undone.
constexpr double kRise = 240;
constexpr double kFirstFall = 10;
constexpr double kFall = 40;
constexpr double kFallGain = 60;  // each second
// In levels: the backlight rests until the picture has become this much darker, and more where
// noise makes the goal jitter.
constexpr double kDeadBand = 0.5;
constexpr double kJitterSeconds = 0.5;
constexpr double kMostJitter = 1.5;

double total_of(const Histogram& histogram) {
  return std::max(1.0, 1.0 * std::accumulate(histogram.begin(), histogram.end(), uint32_t{0}));
}

// The earth mover's distance.
double distance(const Histogram& a, const Histogram& b) {
  const double total_a = total_of(a);
  const double total_b = total_of(b);
  double carried = 0;
  double moved = 0;
  for (size_t level = 0; level < a.size(); ++level) {
    carried += a[level] / total_a - b[level] / total_b;
    moved += std::abs(carried);
  }
  return moved;
}

// The sum of squared errors, for a clip at any level.
class ClipErrors {
 public:
  explicit ClipErrors(const Histogram& histogram) {
    Moments sum{};
    for (int level = 255; level >= 0; --level) {
      above_[level] = sum;
      const double count = histogram[level];
      sum = {sum[0] + count, sum[1] + count * level, sum[2] + count * level * level};
    }
    total_ = std::max(1.0, sum[0]);
  }

  [[nodiscard]] double lowest_level(double rms_levels) const {
    const double allowed = rms_levels * rms_levels * total_;
    double low = 0;
    double high = 255;
    for (int i = 0; i < 12; ++i) {
      const double clip = (low + high) / 2;
      const auto& [count, levels, squares] = above_[static_cast<int>(clip)];
      (squares - 2 * clip * levels + clip * clip * count <= allowed ? high : low) = clip;
    }
    return high;
  }

 private:
  using Moments = std::array<double, 3>;  // of the samples above a level
  std::array<Moments, 256> above_;
  double total_;
};

}  // namespace

double lowest_clip_level(const Histogram& histogram, double rms_levels) {
  return ClipErrors(histogram).lowest_level(rms_levels);
}

// Only a step that takes back the one before is jitter.
void OpcControl::watch(double goal, double seconds) {
  const double step = goal - std::exchange(last_goal_, goal);
  since_jump_ = std::abs(step) > kJump ? 0 : since_jump_ + seconds;
  const double undone =
      step * last_step_ < 0 ? std::min({std::abs(step), std::abs(last_step_), kMostJitter}) : 0;
  jitter_ += (undone - jitter_) * std::min(1.0, seconds / kJitterSeconds);
  if (step != 0) last_step_ = step;
}

void OpcControl::glide(double goal, double floor, double seconds) {
  const double band = kDeadBand + 4 * jitter_;
  since_needed_ += seconds;
  if (goal >= level_) {
    falling_ = falling_ && goal < level_ + kDeadBand;
    level_ = std::min(goal, level_ + kRise * seconds);
    since_needed_ = 0;
  } else if (!falling_ && goal > level_ - band && goal > floor) {
    since_needed_ = 0;
  } else if (since_jump_ > kHoldSeconds && (falling_ || since_needed_ > kWaitSeconds)) {
    // It stops short of a goal that jitters, so as not to move up and down with it.
    const double rest = std::min(level_, goal + (goal > floor ? 2 * jitter_ : 0));
    level_ = std::max(rest, level_ - std::min(kFall, kFirstFall + kFallGain * behind_) * seconds);
    falling_ = true;
    if (level_ > rest) {
      behind_ = std::min(behind_ + seconds, kFall / kFallGain);
      return;
    }
  }
  behind_ = std::max(0.0, behind_ - seconds);
}

double OpcControl::next(const Histogram& histogram, double strength, double floor, double seconds) {
  const double allowed = kReserve * kRms40Db * 4 * strength * strength;
  const ClipErrors errors(histogram);
  const double goal = std::max(floor, errors.lowest_level(allowed));
  // A small bright object hardly moves the histogram, but must not be clipped hard: 12 dB at most.
  const bool glaring = level_ < errors.lowest_level(4 * allowed);
  const bool cut = glaring || (last_ && distance(*last_, histogram) > kCutDistance);
  since_cut_ += seconds;
  if (last_) watch(goal, seconds);

  if (!last_ || (cut && (goal > level_ || since_cut_ > kFlashSeconds))) {
    level_ = last_goal_ = goal;
    since_needed_ = behind_ = 0;
    falling_ = false;
  } else {
    glide(goal, floor, seconds);
  }
  if (!last_) {
    since_cut_ = kFlashSeconds;
    since_jump_ = kHoldSeconds;
  }
  if (cut && last_) since_cut_ = 0;
  last_ = histogram;
  return level_ = std::max(level_, floor);
}

}  // namespace lvds
