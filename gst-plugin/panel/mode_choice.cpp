// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/mode_choice.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

namespace lvds {
namespace {

constexpr double kSameRate = 50e-6;
// How far a mode may be from a rate that was asked for; 59.94 and 60 Hz stay apart.
constexpr double kRequestTolerance = 400e-6;

using Visitor = std::function<void(int64_t clock_hz, int h_total, int v_total)>;

// The rate nearest to `refresh_hz` at which every frame is treated alike.
double even_rate(double refresh_hz, double fps) {
  return refresh_hz >= fps ? fps * std::round(refresh_hz / fps)
                           : fps / std::round(fps / refresh_hz);
}

// The same where frames take turns between two lengths, such as 3 and 2 refreshes.
double pulldown_rate(double refresh_hz, double fps) {
  return fps * (std::floor(refresh_hz / fps) + 0.5);
}

int64_t home_clock(const Profile& profile, const ClockChoice& clock) {
  return clock.fixed_hz.value_or(std::llround(profile.timing.clock_hz.typical));
}

// Visits the band's modes that come nearest to each target rate, for each line length.
void visit_modes(const Profile& profile, const Band& band, const std::vector<double>& targets,
                 const ClockChoice& clock, const Visitor& visit) {
  const TimingLimits& limits = profile.timing;
  const auto offer = [&](double clock_hz, int h, double v) {
    if (limits.clock_hz.contains(clock_hz) && limits.line_hz.contains(clock_hz / h) &&
        band.v_total.contains(v) && band.rate_hz.contains(clock_hz / h / v)) {
      visit(std::llround(clock_hz), h, static_cast<int>(v));
    }
  };
  const auto home = static_cast<double>(home_clock(profile, clock));
  for (auto h = static_cast<int>(limits.h_total.min); h <= limits.h_total.max; ++h) {
    for (const double target : targets) {
      const double lines = std::clamp(home / h / target, band.v_total.min, band.v_total.max);
      offer(home, h, std::floor(lines));
      offer(home, h, std::ceil(lines));
      if (!clock.may_move || clock.fixed_hz) continue;
      for (const double v : {band.v_total.min, band.v_total.typical, band.v_total.max}) {
        const double hz = std::clamp(target * h * v, limits.clock_hz.min, limits.clock_hz.max);
        offer(std::floor(hz / 1000) * 1000, h, v);
        offer(std::ceil(hz / 1000) * 1000, h, v);
      }
    }
  }
}

// The band's edges and nominal rate, and the even rates in it that are near the nominal one.
std::vector<double> targets_for(const Band& band, double fps) {
  const Range& rate = band.rate_hz;
  std::vector<double> targets{rate.min, rate.typical, rate.max};
  const double multiple = std::round(rate.typical / fps);
  const double divisor = std::round(fps / rate.typical);
  for (int step = -3; step <= 3; ++step) {
    for (const double target : {fps * (multiple + step), fps * (multiple + step + 0.5),
                                fps / std::max(1.0, divisor + step)}) {
      if (rate.contains(target) && !holds(targets, target)) targets.push_back(target);
    }
  }
  return targets;
}

double distance_from_typical(const Profile& profile, const Mode& mode) {
  return std::abs(mode.h.total() / profile.timing.h_total.typical - 1) +
         std::abs(mode.v.total() / profile.bands[mode.band].v_total.typical - 1);
}

auto rank_for_video(const Profile& profile, const Mode& mode, double fps, int64_t home) {
  const double rate = mode.refresh_hz();
  const double breaks = cadence_cost(rate, fps);
  // Rates that count as even stand for the even rate itself, so that the most exact of them wins.
  const double counted = breaks == 0               ? even_rate(rate, fps)
                         : breaks == kPulldownCost ? pulldown_rate(rate, fps)
                                                   : rate;
  const double from_nominal = std::abs(counted - profile.bands[mode.band].rate_hz.typical);
  return std::tuple{std::llround(breaks * 1e6),
                    std::llround(from_nominal * 1e6),
                    mode.band,
                    mode.clock_hz != home,
                    std::llround(std::abs(rate / counted - 1) * 1e7),
                    distance_from_typical(profile, mode)};
}

template <typename Targets, typename Rank>
Mode search(const Profile& profile, const ClockChoice& clock, Targets targets, Rank rank) {
  std::optional<Mode> best;
  decltype(rank(Mode{})) best_rank{};
  for (const Band& band : profile.bands) {
    visit_modes(profile, band, targets(band), clock, [&](int64_t clock_hz, int h, int v) {
      const Mode mode = make_mode(profile, clock_hz, h, v);
      if (const auto its_rank = rank(mode); !best || its_rank < best_rank) {
        best = mode;
        best_rank = its_rank;
      }
    });
  }
  if (!best) {
    throw settings_error("No mode of ", profile.name, " has a clock of ",
                         static_cast<double>(home_clock(profile, clock)) / 1e6,
                         " MHz a port. Its clock is ", profile.timing.clock_hz.times(1e-6).text(),
                         " MHz, typically ", profile.timing.clock_hz.typical / 1e6,
                         "; change clock-mhz in the board file.");
  }
  return *best;
}

Mode nearest_mode(const Profile& profile, double refresh_hz, const ClockChoice& clock) {
  const int64_t home = home_clock(profile, clock);
  return search(
      profile, clock,
      [&](const Band& band) {
        return std::vector{std::clamp(refresh_hz, band.rate_hz.min, band.rate_hz.max)};
      },
      [&](const Mode& mode) {
        const double error = std::abs(mode.refresh_hz() / refresh_hz - 1);
        return std::tuple{std::max(error, kSameRate), mode.clock_hz != home,
                          std::llround(error * 1e7), distance_from_typical(profile, mode)};
      });
}

}  // namespace

double cadence_breaks(double refresh_hz, double fps) {
  const double even = even_rate(refresh_hz, fps);
  const double error = std::abs(refresh_hz - even);
  return error <= even * kSameRate ? 0 : error * std::max(1.0, fps / even);
}

double cadence_cost(double refresh_hz, double fps) {
  const double breaks = cadence_breaks(refresh_hz, fps);
  const double drift = std::abs(refresh_hz - pulldown_rate(refresh_hz, fps));
  if (refresh_hz < fps) return breaks;
  return std::min(breaks, kPulldownCost + (drift <= refresh_hz * kSameRate ? 0 : drift));
}

Mode choose_mode(const Profile& profile, double fps, const ClockChoice& clock) {
  if (fps <= 0) return nearest_mode(profile, profile.bands.front().rate_hz.typical, clock);
  const int64_t home = home_clock(profile, clock);
  return search(
      profile, clock, [&](const Band& band) { return targets_for(band, fps); },
      [&](const Mode& mode) { return rank_for_video(profile, mode, fps, home); });
}

Mode mode_at_rate(const Profile& profile, double refresh_hz, const ClockChoice& clock) {
  const Mode mode = nearest_mode(profile, refresh_hz, clock);
  if (std::abs(mode.refresh_hz() / refresh_hz - 1) <= kRequestTolerance) return mode;
  std::vector<std::string> rates;
  rates.reserve(profile.bands.size());
  for (const Band& band : profile.bands) rates.push_back(band.rate_hz.text());
  throw settings_error(profile.name, " cannot take a refresh rate of ", refresh_hz,
                       " Hz. It takes ", join(rates, " or "), " Hz, and the nearest mode is ",
                       mode.text(), ". Change refresh-rate, or set it to 0/1 to follow the video.");
}

Mode best_of(const Profile& profile, const std::vector<Mode>& modes, double fps) {
  const double rate = fps > 0 ? fps : profile.bands.front().rate_hz.typical;
  const auto rank = [&](const Mode& mode) {
    return std::pair{!check_mode(profile, mode).empty(), rank_for_video(profile, mode, rate, 0)};
  };
  return *std::min_element(modes.begin(), modes.end(),
                           [&](const Mode& a, const Mode& b) { return rank(a) < rank(b); });
}

bool band_is_reachable(const Profile& profile, const Band& band) {
  bool found = false;
  visit_modes(profile, band, {band.rate_hz.min, band.rate_hz.typical, band.rate_hz.max},
              {.fixed_hz = {}, .may_move = true}, [&](int64_t, int, int) { found = true; });
  return found;
}

}  // namespace lvds
