// SPDX-License-Identifier: LGPL-2.1-or-later
// The control bits of every word of a refresh: DE and the syncs, or the RSDS drivers' signals.
#pragma once

#include "panel/mode.h"

namespace lvds {

// What sets one refresh's control bits apart from another's in the same mode.
struct RasterPhase {
  bool odd = false;        // RSDS: POL inverts from refresh to refresh
  bool discharge = false;  // RSDS: /XAO is low

  bool operator==(const RasterPhase&) const = default;
};

class Raster {
 public:
  Raster(const Profile& profile, const Mode& mode);

  // One word for each port and clock of line `y`.
  [[nodiscard]] const uint32_t* line(int y, RasterPhase phase) const {
    return lines_[index_[2 * y + (phase.odd ? 1 : 0)]][phase.discharge ? 1 : 0].data();
  }

 private:
  // Few lines differ, so each kind is kept once, with /XAO high and low.
  std::vector<std::array<std::vector<uint32_t>, 2>> lines_;
  std::vector<size_t> index_;
};

}  // namespace lvds
