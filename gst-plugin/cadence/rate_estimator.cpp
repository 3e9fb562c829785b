// SPDX-License-Identifier: LGPL-2.1-or-later
#include "cadence/rate_estimator.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "ext/log.h"

namespace lvds {
namespace {

constexpr double kWindowS = 3.25;
// A rate that is not suspect, and the panel's default, stand for at least this long.
constexpr double kPatienceS = 2.5;
constexpr double kJudgeEveryS = 0.25;
constexpr double kLongestGapS = 1;  // a still or a seek counts as no more of the window
constexpr size_t kFewestSteps = 10;
// A settled rate rises soon, as frames would be lost. It falls only after this long, so a
// camera whose rate comes and goes with the light does not move the mode to and fro.
constexpr double kFallAfterS = 30;
constexpr double kRiseAfterS = 0.45;  // a window with two rates in it may fit a third for a moment

// These are shares of a rate. The first is under half of the way from 30 to 30000/1001.
constexpr double kSame = 300e-6;
constexpr double kRounded = 0.01;  // 24000/1001 with a period in whole milliseconds is 23.81
// Of a period: the deviation of stamps from a grid that they lie on. Film as 3:2 has 0.1.
constexpr double kMostJitter = 0.085;

double distance(double a, double b) { return std::abs(a / b - 1); }

// The rates of film, television and monitors, and their whole fractions.
double nearest_standard(double rate) {
  double best = 0;
  const auto offer = [&](double standard) {
    if (best == 0 || distance(standard, rate) < distance(best, rate)) best = standard;
  };
  for (const double base : {48.0, 50.0, 60.0, 48 / 1.001, 60 / 1.001})
    offer(base / std::max(1.0, std::round(base / rate)));
  for (const double fast : {72.0, 75.0, 90.0, 100.0, 120.0, 120 / 1.001, 144.0, 240.0}) offer(fast);
  return best;
}

bool is_standard(double rate) { return distance(nearest_standard(rate), rate) <= kSame; }

// Whether frames at `rate` lie on the grid of `grid`.
bool lies_on(double rate, double grid, double tolerance) {
  return grid > 0 && distance(rate * std::max(1.0, std::round(grid / rate)), grid) <= tolerance;
}

struct Grid {
  double rate;
  double margin;  // as a share of it: four standard errors
};

// The mean of the short steps. The others have frames missing.
double usual_period(const std::deque<double>& steps) {
  std::vector<double> sorted(steps.begin(), steps.end());
  std::ranges::sort(sorted);
  double period = sorted[sorted.size() / 4];
  for (int round = 0; round < 2; ++round) {
    double sum = 0;
    int count = 0;
    for (const double step : sorted) {
      if (std::lround(step / period) != 1) continue;
      sum += step;
      ++count;
    }
    period = sum / count;
  }
  return period;
}

// Numbers the frames by the usual period, and fits a line to their times by least squares:
//
//   stamps   x x x   x x x               x x x x
//   numbers  0 1 2   4 5 6               0 1 2 3     a long gap starts a run with its own phase
std::optional<Grid> fit_grid(const std::deque<double>& steps) {
  constexpr double kLongestHole = 4;
  const double period = usual_period(steps);
  double kk = 0;  // sums of products of number and time, about each run's means
  double kt = 0;
  double tt = 0;
  size_t fitted = 0;
  for (auto step = steps.begin(); step != steps.end();) {
    double k = 0;
    double t = 0;
    double mean_k = 0;
    double mean_t = 0;
    for (int count = 2; step != steps.end(); ++count, ++fitted) {
      const double seconds = *step++;
      const double periods = std::max(1.0, std::round(seconds / period));
      if (periods > kLongestHole) break;
      const double dk = (k += periods) - mean_k;
      const double dt = (t += seconds) - mean_t;
      mean_k += dk / count;
      mean_t += dt / count;
      kk += dk * (k - mean_k);
      kt += dk * (t - mean_t);
      tt += dt * (t - mean_t);
    }
  }
  if (fitted < kFewestSteps) return {};
  const double slope = kt / kk;
  const double jitter = std::sqrt(std::max(0.0, tt - slope * kt) / static_cast<double>(fitted - 1));
  if (jitter > kMostJitter * slope || 1 / slope > kFastestVideo) return {};
  return Grid{1 / slope, 4 * jitter / std::sqrt(kk) / slope};
}

}  // namespace

void RateEstimator::begin(Trust trust) {
  trust_ = trust;
  overruled_ = false;
  last_stamp_.reset();
  steps_.clear();
  window_s_ = found_ = 0;
}

void RateEstimator::declare(double fps) {
  if (fps > kFastestVideo) fps = 0;
  if (std::exchange(declared_, fps) == fps) return;
  rate_ = fps;
  before_first_frame_ = fps > 0;
  begin(Trust::Declared);
}

void RateEstimator::doubt() { begin(rate_ > 0 ? Trust::Suspect : Trust::Declared); }

bool RateEstimator::awaits_first_frame() const {
  return before_first_frame_ && !is_standard(rate_);
}

void RateEstimator::first_frame(std::optional<int64_t> duration_ns) {
  if (!std::exchange(before_first_frame_, false)) return;
  const double declared = rate_;
  const double own = duration_ns > 0 ? 1e9 / static_cast<double>(*duration_ns) : declared;
  if (is_standard(declared)) {
    // The libav decoders of GStreamer 1.26 declare 25 where the container has no fixed rate.
    constexpr double kSlowestFilm = 23.9;
    if (declared != 25 || own < kSlowestFilm || !is_standard(own) || lies_on(25, own, kSame))
      return;
    trust_ = Trust::Suspect;
    rate_ = nearest_standard(own);
    LVDS_LOG(Negotiation, Info, "the first frame's duration is that of ", rate_,
             " frames a second, which is assumed in place of the declared 25");
    return;
  }
  if (duration_ns && declared == std::round(declared) && distance(own, declared) <= kSame) return;
  trust_ = Trust::Suspect;
  // An average is never above the grid's rate.
  const double standard = nearest_standard(own > declared && is_standard(own) ? own : declared);
  rate_ =
      distance(standard, own) <= kSame || distance(standard, declared) <= kRounded ? standard : 0;
  LVDS_LOG(Negotiation, Info, "no standard has the declared ", declared, " frames a second, so ",
           rate_ > 0 ? cat(rate_) : "no fixed rate", " is assumed");
}

std::optional<double> RateEstimator::verdict() const {
  const std::optional<Grid> grid = fit_grid(steps_);
  if (!grid || grid->margin > kRounded) return {};
  const bool is_full = window_s_ >= kWindowS;
  const double margin = std::max(grid->margin, kSame);
  // Too vague to tell 30 from 30000/1001.
  if (margin > 3 * kSame && !is_full) return {};
  // A settled rate is judged thousands of times, so chance alone would sooner or later unseat it.
  if (lies_on(grid->rate, rate_, trust_ == Trust::Settled ? 2 * margin : margin)) return rate_;
  if (const double standard = nearest_standard(grid->rate);
      distance(standard, grid->rate) <= margin)
    return standard;
  if (!is_full) return {};
  if (declared_ > 0 && distance(grid->rate, *declared_) <= margin) return declared_;
  // A camera's own clock is a little off, and wanders.
  return lies_on(grid->rate, rate_, kRounded / 2) ? rate_ : grid->rate;
}

void RateEstimator::add(int64_t stamp_ns) {
  const std::optional<int64_t> last = std::exchange(last_stamp_, stamp_ns);
  if (!last || *last == stamp_ns) return;
  const auto counted = [](double step) { return std::min(step, kLongestGapS); };
  steps_.push_back(std::abs(static_cast<double>(stamp_ns) - static_cast<double>(*last)) / 1e9);
  window_s_ += counted(steps_.back());
  unjudged_s_ += counted(steps_.back());
  constexpr auto kMostSteps = static_cast<size_t>(kWindowS * kFastestVideo) + 1;
  for (; window_s_ - counted(steps_.front()) >= kWindowS || steps_.size() > kMostSteps;
       steps_.pop_front())
    window_s_ -= counted(steps_.front());

  const bool is_urgent = trust_ == Trust::Suspect && window_s_ < kWindowS;
  if (steps_.size() < kFewestSteps ||
      (!is_urgent && (window_s_ < kPatienceS || unjudged_s_ < kJudgeEveryS)))
    return;
  const double elapsed = std::exchange(unjudged_s_, 0);
  const std::optional<double> found = verdict();
  const bool persists = found && found_ > 0 && distance(*found, found_) <= kRounded / 2;
  found_for_s_ = persists ? found_for_s_ + elapsed : 0;
  found_ = found.value_or(0);
  if (!found ||
      (trust_ == Trust::Settled && found_for_s_ < (found_ < rate_ ? kFallAfterS : kRiseAfterS)))
    return;
  if (*found == rate_) {
    trust_ = Trust::Settled;
    return;
  }
  LVDS_LOG(Negotiation, Info, "the timestamps lie on a grid of ", *found, " frames a second, not ",
           rate_);
  rate_ = *found;
  begin(Trust::Settled);
  overruled_ = true;
}

}  // namespace lvds
