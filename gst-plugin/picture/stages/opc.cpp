#include "picture/stages/opc.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lvds {
namespace {

constexpr double kRms40Db = 2.55;
// Half a decibel is kept back: the histogram is a sample, and rounding adds an error of its own.
constexpr double kReserve = 0.944;
// In levels: how far a histogram moves, on average, at a cut.
constexpr double kCutDistance = 12;
// A cut to a darker picture this soon after another is a flash, and is not followed.
constexpr double kFlashSeconds = 0.5;
// The backlight is not lowered until a picture has done without it for this long, so that it does
// not follow something that blinks.
constexpr double kHoldSeconds = 0.6;
// In levels a second. Clipped highlights show and a brighter lamp does not, so it rises faster.
constexpr double kRise = 240;
constexpr double kFall = 40;
// In levels: the backlight rests until the picture has become this much darker.
constexpr double kDeadBand = 3;

double total_of(const Histogram& histogram) {
  return std::max(1.0, std::accumulate(histogram.begin(), histogram.end(), 0.0));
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

}  // namespace

double lowest_clip_level(const Histogram& histogram, double rms_levels) {
  const double allowed = rms_levels * rms_levels * total_of(histogram);
  double low = 0;
  double high = 255;
  for (int i = 0; i < 12; ++i) {
    const double clip = (low + high) / 2;
    double error = 0;
    for (auto level = static_cast<int>(clip) + 1; level < 256; ++level) {
      error += histogram[level] * (level - clip) * (level - clip);
    }
    (error <= allowed ? high : low) = clip;
  }
  return high;
}

double OpcControl::next(const Histogram& histogram, double strength, double floor, double seconds) {
  const double allowed = kReserve * kRms40Db * 4 * strength * strength;
  const double goal = std::max(floor, lowest_clip_level(histogram, allowed));
  // A small bright object hardly moves the histogram, but must not be clipped hard: 12 dB at most.
  const bool glaring = level_ < lowest_clip_level(histogram, 4 * allowed);
  const bool cut = glaring || (last_ && distance(*last_, histogram) > kCutDistance);
  since_cut_ += seconds;
  since_needed_ += seconds;

  if (!last_ || (cut && (goal > level_ || since_cut_ > kFlashSeconds))) {
    level_ = goal;
    since_needed_ = 0;
    falling_ = false;
  } else if (goal >= level_) {
    level_ = std::min(goal, level_ + kRise * seconds);
    since_needed_ = 0;
    falling_ = false;
  } else if (!falling_ && goal > level_ - kDeadBand) {
    since_needed_ = 0;
  } else if (since_needed_ > kHoldSeconds) {
    // It stops short of the goal, so that noise in the goal does not move it up and down.
    const double rest = std::min(level_, goal + (goal > floor ? kDeadBand / 3 : 0));
    level_ = std::max(rest, level_ - kFall * seconds);
    falling_ = true;
  }
  if (!last_) since_cut_ = kFlashSeconds;
  if (cut && last_) since_cut_ = 0;
  last_ = histogram;
  return level_ = std::max(level_, floor);
}

}  // namespace lvds
