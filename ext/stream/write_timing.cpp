// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/stream/write_timing.h"

#include <algorithm>

namespace lvds::ext {
namespace {

using namespace std::chrono_literals;

// More refreshes than one picture can keep the link busy for.
constexpr size_t kWindow = 16;
// Twice the window, which is the loop's delay, so that it does not swing.
constexpr int kSettling = 32;
// The two clocks differ by less than one part in this.
constexpr int kPull = 200;

constexpr auto kMostOwed = 250ms;
// One stall, however long, is not a slow link.
constexpr auto kMostAtOnce = 100ms;
constexpr auto kReview = 1s;

WriteTimer::Span early(WriteTimer::Span period) {
  return std::chrono::duration_cast<WriteTimer::Span>(period * WriteTimer::kEarly);
}

}  // namespace

void WriteTimer::start(Time time, Span period) {
  due_ = time - early(period);
  waits_.clear();
}

int WriteTimer::catch_up(Time now, Span period) {
  const auto missed = std::max<int64_t>(0, (now - due_ + period / 4) / period);
  due_ += missed * period;
  return static_cast<int>(std::min<int64_t>(missed, 1 << 30));
}

void WriteTimer::taken(Span wait) {
  waits_.push_back(wait);
  if (waits_.size() > kWindow) waits_.pop_front();
}

void WriteTimer::advance(Span period) {
  due_ += period;
  if (waits_.empty()) return;
  const Span error = *std::min_element(waits_.begin(), waits_.end()) - early(period);
  if (waits_.size() == kWindow && error > period * 3 / 4) {  // the device has lost refreshes
    due_ += error;
    waits_.clear();
  } else {
    due_ += std::clamp(error / kSettling, -period / kPull, period / kPull);
  }
}

void Shortfall::add(Span busy, Span allowed) {
  owed_ += std::min<Span>(busy - allowed, kMostAtOnce);
  busy_ += busy;
  allowed_ += allowed;
  since_review_ += allowed;
  if (owed_ <= 0ns || (since_review_ >= kReview && owed_ <= owed_before_)) {
    *this = {};
  } else if (since_review_ >= kReview) {
    owed_before_ = owed_;
    since_review_ = 0ns;
  }
}

bool Shortfall::lasts() const { return owed_ > kMostOwed; }

double Shortfall::share() const {
  return busy_ > 0ns ? std::chrono::duration<double>(allowed_) / busy_ : 1;
}

}  // namespace lvds::ext
