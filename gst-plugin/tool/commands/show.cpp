// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel show: a profile's limits, and which of them are not the datasheet's.
#include "panel/mode_choice.h"
#include "panel/profile_search.h"
#include "tool/commands/commands.h"
#include "tool/mode_json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

Json range_json(const Range& range) {
  return Json::object({{"min", range.min}, {"typical", range.typical}, {"max", range.max}});
}

Json profile_json(const Target& target, const std::string& path, const Mode& mode) {
  const Profile& profile = target.profile;
  Json bands = Json::array();
  for (const Band& band : profile.bands) {
    bands.add(Json::object({{"name", band.name},
                            {"rate-hz", range_json(band.rate_hz)},
                            {"v-total", range_json(band.v_total)}}));
  }
  Json mappings = Json::array();
  for (const Mapping mapping : profile.mappings) mappings.add(name_of(mapping));
  Json values = Json::array();
  for (const StatedValue& stated : profile.stated) {
    values.add(Json::object({{"group", stated.group},
                             {"key", stated.key},
                             {"value", stated.value},
                             {"mark", stated.mark.empty() ? Json() : Json(stated.mark)}}));
  }
  return Json::object({{"name", profile.name},
                       {"path", path},
                       {"description", profile.description},
                       {"width", profile.width},
                       {"height", profile.height},
                       {"ports", profile.ports},
                       {"bits", Json::array(profile.depths)},
                       {"mappings", mappings},
                       {"clock-hz", range_json(profile.timing.clock_hz)},
                       {"h-total", range_json(profile.timing.h_total)},
                       {"line-hz", range_json(profile.timing.line_hz)},
                       {"duty-percent", range_json(profile.backlight.duty_percent)},
                       {"bands", bands},
                       {"default-mode", mode_json(profile, mode)},
                       {"warnings", Json::array(profile.warnings)},
                       {"values", values}});
}

std::string profile_text(const Profile& profile, const std::string& path, const Mode& mode) {
  std::vector<std::string> groups;
  for (const StatedValue& stated : profile.stated) {
    if (!holds(groups, stated.group)) groups.push_back(stated.group);
  }
  Table rows;
  int marked = 0;
  for (const std::string& group : groups) {
    rows.push_back({});
    rows.push_back({cat('[', group, ']')});
    for (const StatedValue& stated : profile.stated) {
      if (stated.group != group) continue;
      const char* origin = stated.line == 0 && stated.mark == "assumed" ? ": the default" : "";
      rows.push_back(
          {"  " + stated.key,
           stated.value + (stated.mark.empty() ? "" : cat("  (", stated.mark, origin, ')'))});
      marked += stated.mark.empty() || stated.mark == "derived" ? 0 : 1;
    }
  }
  return cat(profile.name, ", from ", path, "\nDefault mode: ", mode.text(), '\n', table_text(rows),
             "\nLimits are min / typical / max, and horizontal ones are for one port.\n", marked,
             " values are assumed or modelled, and not from the datasheet.\n");
}

Exit show(const Arguments& arguments) {
  const std::string path = find_profile(arguments.operands()[0]);
  const Target target(path, arguments);
  for (const std::string& warning : target.profile.warnings) note(warning);
  const Mode mode = choose_mode(target.profile, 0, {target.board.clock_hz});
  print(arguments.has("json") ? profile_json(target, path, mode).text()
                              : profile_text(target.profile, path, mode));
  return Exit::Done;
}

}  // namespace

Command show_command() {
  return {{"show",
           "PANEL",
           1,
           1,
           "Print a panel's limits, and which of its values are assumed",
           {{"board", "FILE", "Also check that this board file suits the panel", 'b'}, kJson}},
          show};
}

}  // namespace lvds::tool
