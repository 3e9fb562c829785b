// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/link.h"

namespace lvds {

const char* name_of(Mapping mapping) {
  return std::array{"auto", "vesa", "jeida"}[static_cast<size_t>(mapping)];
}

Link resolve_link(const Profile& profile, Mapping mapping, int depth, Framing framing) {
  if (depth == 0) depth = *std::max_element(profile.depths.begin(), profile.depths.end());
  if (!holds(profile.depths, depth)) {
    throw settings_error(profile.name, " cannot take bit-depth=", depth, ". It takes ",
                         join(profile.depths, " or "), " bits; 0 picks the best.");
  }
  if (mapping != Mapping::Auto && !holds(profile.mappings, mapping)) {
    std::vector<std::string> names{"auto"};
    for (const Mapping known : profile.mappings) names.emplace_back(name_of(known));
    throw settings_error(profile.name, " cannot take mapping=", name_of(mapping), ". It takes ",
                         join(names, " or "), ".");
  }
  if (profile.rsds && framing != Framing::Raster) {
    throw settings_error(profile.name,
                         " cannot take framing=", framing == Framing::Active ? "active" : "framed",
                         ": it has no timing controller, "
                         "so its driver signals are in the blanking. It takes framing=raster.");
  }
  if (mapping == Mapping::Auto) mapping = profile.rsds ? Mapping::Vesa : profile.mappings.front();
  return {mapping, depth, framing};
}

}  // namespace lvds
