// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/commands/commands.h"

#include "panel/profile_search.h"

namespace lvds::tool {

Exit exit_for(const Error& error) {
  if (error.kind() == Error::Kind::Violation) return Exit::BrokenRule;
  return error.kind() == Error::Kind::Device ? Exit::System : Exit::BadInput;
}

Target::Target(const std::string& panel, const Arguments& arguments) {
  const auto mapping = static_cast<Mapping>(arguments.choice("mapping", {"auto", "vesa", "jeida"}));
  const auto framing =
      static_cast<Framing>(arguments.choice("framing", {"raster", "active", "framed"}));
  const int depth = arguments.integer("bit-depth", 0, 10).value_or(0);
  profile = load_profile(panel);
  board = load_board(arguments.text("board"));
  link = resolve_link(profile, mapping, depth, framing);
  check_board(board, profile, link);
  profile = on_board(profile, board);
}

}  // namespace lvds::tool
