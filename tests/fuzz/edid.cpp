// SPDX-License-Identifier: LGPL-2.1-or-later
// An EDID gives a profile of its own size, or an error.
#include "tool/import/edid.h"

#include <numeric>

#include "tests/fuzz/candidates.h"

void lvds::fuzz::read(std::string_view bytes) {
  std::string block(bytes);
  // Random changes would hardly ever pass the checksum. Longer inputs keep theirs.
  if (block.size() == 128)
    block[127] = static_cast<char>(-std::accumulate(block.begin(), block.end() - 1, 0));
  import_each(tool::edid_candidates(block, "input"));
}
