// SPDX-License-Identifier: LGPL-2.1-or-later
// A table of response times that is accepted has a usable time for every step.
#include "tests/fuzz/target.h"
#include "tool/import/response_times.h"

void lvds::fuzz::read(std::string_view bytes) {
  for (const auto& row : tool::read_response_times(bytes, "input")) {
    for (const double ms : row) require(ms >= 0.1 && ms <= 200, "each time is within the limits");
  }
}
