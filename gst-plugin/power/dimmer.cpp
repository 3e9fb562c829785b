// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/dimmer.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lvds {
namespace {

using namespace std::chrono_literals;

constexpr double kGlidePercentPerSecond = 250;
constexpr Micros kGlideTick = 10ms;
constexpr Micros kLongestGlideStep = 25ms;
constexpr Micros kHoldMargin = 1ms;
// Room for a late wake-up, on either side of the deep-dimming times.
constexpr Micros kDeepMargin = 1s;

}  // namespace

double lowest_opc_factor(const BacklightRules& rules, double dimming_percent) {
  const Range& duty = rules.duty_percent;
  return duty.min / std::clamp(dimming_percent, duty.min, duty.max);
}

double Dimmer::with_opc(const Dimming& wanted) const {
  return glide_ * std::max(wanted.opc_factor, lowest_opc_factor(rules_, glide_));
}

double Dimmer::strike(const Dimming& wanted) {
  const Range& range = rules_.duty_percent;
  if (rules_.full_duty_time > 0us) return glide_ = range.max;
  const double deepest = rules_.deep_dimming ? rules_.deep_dimming->under_percent : 0;
  glide_ = std::clamp(wanted.percent, wanted.deep ? deepest : range.min, range.max);
  return with_opc(wanted);
}

void Dimmer::lamp_lit(Micros now) {
  lit_at_ = last_ = now;
  lit_ = true;
}

void Dimmer::lamp_off(Micros now) {
  if (std::exchange(lit_, false)) account(now);
  deep_since_.reset();
  debt_ = owed_;
  settled_ = false;
}

bool Dimmer::holds_full_duty(Micros now) const {
  return rules_.full_duty_time > 0us && now < lit_at_ + rules_.full_duty_time + kHoldMargin;
}

void Dimmer::account(Micros now) {
  if (deep_since_ && rules_.deep_dimming) {
    owed_ = kDeepMargin +
            std::chrono::ceil<Micros>((now - *deep_since_) * rules_.deep_dimming->recovery_factor);
  } else {
    owed_ = std::max(Micros(0), owed_ - (now - last_));
  }
  last_ = now;
}

double Dimmer::floor_at(Micros now, const Dimming& wanted) {
  if (!wanted.deep) return rules_.duty_percent.min;
  if (!rules_.deep_dimming) return 0;
  const DeepDimmingRules& deep = *rules_.deep_dimming;
  const Micros allowed_from = std::max(lit_at_ + deep.warm_up + kDeepMargin, now + owed_);
  if (deep_since_) {
    const Micros end = *deep_since_ + deep.longest - kDeepMargin;
    deadline_ = now < end ? end : allowed_from;
    return now < end ? 0 : deep.under_percent;
  }
  if (now >= allowed_from) return 0;
  deadline_ = allowed_from;
  return deep.under_percent;
}

double Dimmer::duty(Micros now, const Dimming& wanted) {
  const std::chrono::duration<double> step = std::min(now - last_, kLongestGlideStep);
  account(now);
  deadline_.reset();
  settled_ = false;
  if (holds_full_duty(now)) {
    deadline_ = lit_at_ + rules_.full_duty_time + kHoldMargin;
    return glide_;
  }
  const double floor = floor_at(now, wanted);
  const double goal = std::clamp(wanted.percent, floor, rules_.duty_percent.max);
  const double reach = kGlidePercentPerSecond * step.count();
  glide_ = std::max(floor, std::clamp(goal, glide_ - reach, glide_ + reach));
  settled_ = glide_ == goal;

  const bool deep = rules_.deep_dimming && glide_ < rules_.deep_dimming->under_percent;
  const bool crossed = deep != deep_since_.has_value();
  if (crossed) deep_since_ = deep ? std::optional(now) : std::nullopt;
  if (deep) {
    debt_ = kDeepMargin + std::chrono::ceil<Micros>(rules_.deep_dimming->longest *
                                                    rules_.deep_dimming->recovery_factor);
  } else if (crossed || owed_ == 0us) {
    debt_ = owed_;
  }
  if (!settled_ || crossed) deadline_ = now + kGlideTick;
  return with_opc(wanted);
}

}  // namespace lvds
