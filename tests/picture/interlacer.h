// SPDX-License-Identifier: LGPL-2.1-or-later
// Cuts pictures into fields, and plays those as frames of two or one at a time.
#pragma once

#include "tests/picture/player.h"

namespace lvds::test {

// Field n is the even or the odd rows of pictures[n], in turn.
struct Fields {
  std::string format;
  std::vector<Image> pictures;
  bool top_first = true;

  [[nodiscard]] Video video(const std::string& interlacing) const;
  // As frames of two fields, with no flags.
  Player& interleaved(Player& player) const;
  Player& alternate(Player& player, bool order_in_caps = true) const;
  // Each picture whole, at the rate of the fields.
  Player& progressive(Player& player) const;
};

}  // namespace lvds::test
