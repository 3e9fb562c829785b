// SPDX-License-Identifier: LGPL-2.1-or-later
#include "cadence/period_meter.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lvds {
namespace {

constexpr size_t kRefreshes = 48;
// Of a period: the jitter of a wake-up that still counts as regular.
constexpr double kJitter = 0.1;

}  // namespace

std::optional<double> PeriodMeter::add(int64_t time) {
  if (done_) return {};
  times_.push_back(time);
  if (times_.size() <= kRefreshes) return {};
  std::vector<int64_t> gaps(times_.size());
  std::adjacent_difference(times_.begin(), times_.end(), gaps.begin());
  gaps.erase(gaps.begin());
  times_.clear();
  std::ranges::sort(gaps);
  const auto usual = static_cast<double>(gaps[kRefreshes / 2]);
  // A missed refresh or a late wake-up says nothing of the device. One that is much faster than its
  // mode has many missed, because it is never sent more than the mode's rate.
  const auto takes = [&](int64_t gap, int refreshes) {
    return std::abs(static_cast<double>(gap) - refreshes * usual) <= kJitter * usual;
  };
  const size_t missed = std::ranges::count_if(gaps, [&](int64_t gap) { return takes(gap, 2); });
  std::erase_if(gaps, [&](int64_t gap) { return !takes(gap, 1); });
  done_ = gaps.size() + missed >= kRefreshes * 7 / 8;
  if (!done_) return {};
  return std::accumulate(gaps.begin(), gaps.end(), 0.0) / static_cast<double>(gaps.size());
}

}  // namespace lvds
