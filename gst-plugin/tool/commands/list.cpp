// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel list: the profiles that can be named.
#include <algorithm>
#include <cmath>

#include "panel/profile_search.h"
#include "tool/commands/commands.h"
#include "tool/json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

std::string link_text(const Profile& profile) {
  return profile.rsds ? "RSDS" : cat("LVDS x", profile.ports);
}

bool matches(const Profile& profile, const std::vector<std::string>& words) {
  const std::string text = bare_name(cat(profile.name, '/', profile.width, 'x', profile.height, '/',
                                         link_text(profile), '/', profile.description));
  return std::ranges::all_of(
      words, [&](const std::string& word) { return text.find(bare_name(word)) != text.npos; });
}

// One broken profile must not hide the others.
Exit list(const Arguments& arguments) {
  Exit result = Exit::Done;
  Table rows{{"NAME", "PIXELS", "LINK", "BITS", "HZ", "DESCRIPTION"}};
  Json json = Json::array();
  for (const auto& [name, path] : available_profiles()) {
    try {
      const Profile profile = load_profile(path);
      if (!matches(profile, arguments.operands())) continue;
      std::vector<double> rates;
      rates.reserve(profile.bands.size());
      for (const Band& band : profile.bands) rates.push_back(std::round(band.rate_hz.typical));
      rows.push_back({name, cat(profile.width, 'x', profile.height), link_text(profile),
                      join(profile.depths, ","), join(rates, ","), profile.description});
      json.add(Json::object({{"name", name},
                             {"path", path},
                             {"description", profile.description},
                             {"width", profile.width},
                             {"height", profile.height},
                             {"link", profile.rsds ? "rsds" : "lvds"},
                             {"ports", profile.ports},
                             {"bits", Json::array(profile.depths)}}));
    } catch (const Error& error) {
      note(error.what());
      result = Exit::BadInput;
    }
  }
  if (rows.size() == 1 && !arguments.operands().empty()) {
    throw Error(Error::Kind::NotFound,
                cat("No profile has '", join(arguments.operands(), "' and '"),
                    "'. Try a part of the model number, or a size such as 1280x800."));
  }
  print(arguments.has("json") ? json.text() : table_text(rows));
  return result;
}

}  // namespace

Command list_command() {
  return {
      {"list",
       "[WORD...]",
       0,
       16,
       "List or search the installed profiles and those in LVDS_PROFILE_PATH",
       {kJson},
       "Only profiles that have every WORD in their name, size, link or description are listed.\n"},
      list};
}

}  // namespace lvds::tool
