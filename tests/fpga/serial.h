// SPDX-License-Identifier: LGPL-2.1-or-later
// Simulates the reference transmitter, and checks what it puts on the wires.
#pragma once

#include "panel/mode.h"
#include "tests/support/slot_tables.h"
#include "tests/support/tool.h"

namespace lvds::test {

using Rgb = std::array<uint32_t, 3>;

// Sends the.bin, and leaves the simulator's output in log. For each cycle of the clock lane, it
// returns the seven slots of each lane of each port, as '0' and '1' in the order of time.
std::vector<std::string> transmit(const Shell& shell, const SlotTable& table, int ports,
                                  const std::string& plusargs = "");

// The cycles must be one refresh of `picture`. Syncs that `pulse` are active low; else they stay
// low.
void check_serial(const std::vector<std::string>& cycles, const SlotTable& table, int ports,
                  const Axis& h, const Axis& v, bool pulse, const std::vector<Rgb>& picture);

}  // namespace lvds::test
