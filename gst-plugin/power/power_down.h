// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes a panel down in order, from the levels that its lines are found at.
#pragma once

#include "panel/panel_config.h"
#include "power/board_lines.h"

namespace lvds {

struct PowerDown {
  struct Step {
    Micros at;
    Signal signal;
  };
  std::vector<Step> steps;
  bool supply_stays = false;  // because the link runs on
  std::exception_ptr fault;   // the first; the lines after it still went down
};

// `stop_link` is called only where the board has the supply, and says whether the link has stopped.
// It may be empty, or throw, for a link that nothing is known of.
PowerDown power_down(const PanelConfig& config, BoardLines& lines,
                     const std::function<bool()>& stop_link);

}  // namespace lvds
