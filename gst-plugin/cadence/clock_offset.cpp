// SPDX-License-Identifier: LGPL-2.1-or-later
#include "cadence/clock_offset.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace lvds {
namespace {

// More than this is a clock that was set.
constexpr int64_t kLongestStep = 150'000'000;
// What was seen is forgotten at 2 ms a second, which is faster than two crystals drift.
constexpr int64_t kFade = 500;

}  // namespace

int64_t ClockOffset::add(int64_t clock, int64_t steady) {
  const int64_t offset = clock - steady;
  const std::optional<Reading> last = std::exchange(last_, Reading{offset, steady});
  if (!last || std::abs(offset - last->offset) > kLongestStep) {
    upper_ = offset;
  } else {
    const int64_t faded = (steady - last->steady) / kFade;
    step_ = std::max(step_ - faded, std::abs(offset - last->offset));
    upper_ = std::clamp(upper_ - faded, offset, offset + step_);
  }
  return upper_ - step_;
}

}  // namespace lvds
