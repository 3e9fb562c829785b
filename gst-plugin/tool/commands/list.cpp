// lvds-panel list: the profiles that can be named.
#include <cmath>

#include "panel/profile_search.h"
#include "tool/commands/commands.h"
#include "tool/json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

// One broken profile must not hide the others.
Exit list(const Arguments& arguments) {
  Exit result = Exit::Done;
  Table rows{{"NAME", "PIXELS", "LINK", "BITS", "HZ", "DESCRIPTION"}};
  Json json = Json::array();
  for (const auto& [name, path] : available_profiles()) {
    try {
      const Profile profile = load_profile(path);
      std::vector<double> rates;
      rates.reserve(profile.bands.size());
      for (const Band& band : profile.bands) rates.push_back(std::round(band.rate_hz.typical));
      rows.push_back({name, cat(profile.width, 'x', profile.height),
                      profile.rsds ? "RSDS" : cat("LVDS x", profile.ports),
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
  print(arguments.has("json") ? json.text() : table_text(rows));
  return result;
}

}  // namespace

Command list_command() {
  return {{"list", "", 0, 0, "List the installed profiles and those in LVDS_PROFILE_PATH", {kJson}},
          list};
}

}  // namespace lvds::tool
