// An EDID gives a profile of its own size, or an error.
#include "tool/import/edid.h"

#include <numeric>

#include "tests/fuzz/target.h"

void lvds::fuzz::read(std::string_view bytes) {
  std::string block(bytes);
  // Random changes would hardly ever pass the checksum. Longer inputs keep theirs.
  if (block.size() == 128)
    block[127] = static_cast<char>(-std::accumulate(block.begin(), block.end() - 1, 0));
  const std::optional<tool::ImportedPanel> panel = tool::read_edid(block, "input");
  if (!panel) return;
  require(parse_profile(tool::profile_text(*panel), "").width == panel->h.active,
          "the width is kept");
}
