// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/mode.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace lvds {
namespace {

Axis fill_axis(int active, const PorchLimits& limits, int total) {
  Axis axis{active, static_cast<int>(limits.front.typical), static_cast<int>(limits.sync.typical),
            0};
  const auto stretch = [&](int& part, const Range& range) {
    part = static_cast<int>(std::clamp<double>(part + total - axis.total(), range.min, range.max));
  };
  stretch(axis.back, limits.back);
  stretch(axis.front, limits.front);
  stretch(axis.sync, limits.sync);
  axis.back += total - axis.total();  // where the total is outside the limits
  return axis;
}

}  // namespace

std::string Mode::text() const {
  return cat(std::round(refresh_hz() * 1000) / 1000, " Hz (", static_cast<double>(clock_hz) / 1e6,
             " MHz, totals ", h.total(), " x ", v.total(), ")");
}

Mode make_mode(const Profile& profile, int64_t clock_hz, int h_total, int v_total) {
  const TimingLimits& timing = profile.timing;
  Mode mode{clock_hz, fill_axis(profile.width / profile.ports, timing.h_porches, h_total),
            fill_axis(profile.height, timing.v_porches, v_total)};
  mode.band = band_of(profile, mode);
  return mode;
}

size_t band_of(const Profile& profile, const Mode& mode) {
  const auto misfit = [&](const Band& band) {
    const bool rate_fits = band.rate_hz.contains(mode.refresh_hz());
    return std::tuple{!rate_fits, rate_fits && !band.v_total.contains(mode.v.total()),
                      std::abs(band.rate_hz.typical - mode.refresh_hz())};
  };
  size_t best = 0;
  for (size_t i = 1; i < profile.bands.size(); ++i) {
    if (misfit(profile.bands[i]) < misfit(profile.bands[best])) best = i;
  }
  return best;
}

std::vector<Violation> check_mode(const Profile& profile, const Mode& mode) {
  std::vector<Violation> found;
  const auto check = [&](const char* rule, double value, const Range& range, const char* unit) {
    if (range.contains(value)) return;
    found.push_back({rule, cat(value, " ", unit, ", where the panel takes ", range.text())});
  };
  const Band& band = profile.bands[band_of(profile, mode)];
  const TimingLimits& timing = profile.timing;
  check("clock", static_cast<double>(mode.clock_hz) / 1e6, timing.clock_hz.times(1e-6), "MHz");
  check("h-total", mode.h.total(), timing.h_total, "clocks");
  check("line-rate", mode.line_hz() / 1e3, timing.line_hz.times(1e-3), "kHz");
  check("v-total", mode.v.total(), band.v_total, "lines");
  check("frame-rate", mode.refresh_hz(), band.rate_hz, "Hz");
  return found;
}

}  // namespace lvds
