// SPDX-License-Identifier: LGPL-2.1-or-later
// A video mode, and the datasheet limits that it has to keep.
#pragma once

#include <cstdint>
#include <vector>

#include "panel/profile.h"

namespace lvds {

struct Axis {
  int active = 0;
  int front = 0;
  int sync = 0;
  int back = 0;

  [[nodiscard]] int total() const { return active + front + sync + back; }
  [[nodiscard]] bool in_sync(int position) const {
    return position >= active + front && position < active + front + sync;
  }
  bool operator==(const Axis&) const = default;
};

// The clock and the horizontal figures are those of one port.
struct Mode {
  int64_t clock_hz = 0;
  Axis h;
  Axis v;
  size_t band = 0;

  [[nodiscard]] double line_hz() const { return static_cast<double>(clock_hz) / h.total(); }
  [[nodiscard]] double refresh_hz() const { return line_hz() / v.total(); }
  [[nodiscard]] double period_ns() const { return 1e9 / refresh_hz(); }
  [[nodiscard]] std::string text() const;
  bool operator==(const Mode&) const = default;
};

// The mode with these totals and the profile's porches, in the band that suits it best.
Mode make_mode(const Profile& profile, int64_t clock_hz, int h_total, int v_total);

// The band that holds the mode; failing that, the nearest by rate.
size_t band_of(const Profile& profile, const Mode& mode);

std::vector<Violation> check_mode(const Profile& profile, const Mode& mode);

}  // namespace lvds
