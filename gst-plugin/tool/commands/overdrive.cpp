// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel overdrive: a profile with overdrive tables made from measured response times.
#include "picture/stages/overdrive.h"

#include <cmath>

#include "panel/profile_search.h"
#include "panel/text_file.h"
#include "tool/commands/commands.h"
#include "tool/import/response_times.h"
#include "tool/json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

using Levels = std::vector<std::vector<long>>;

Levels levels_for(const OverdriveTable& times, const Band& band) {
  Levels levels;
  for (const auto& row : table_from_times(times, band.rate_hz.typical)) {
    levels.emplace_back();
    for (const double level : row) levels.back().push_back(std::lround(level));
  }
  return levels;
}

Json tables_json(const Profile& profile, const OverdriveTable& times) {
  Json bands = Json::array();
  for (const Band& band : profile.bands) {
    Json rows = Json::array();
    for (const auto& row : levels_for(times, band)) rows.add(Json::array(row));
    bands.add(
        Json::object({{"band", band.name}, {"refresh-hz", band.rate_hz.typical}, {"table", rows}}));
  }
  return bands;
}

// The user's own lines and comments, with each band's old table dropped and the new one added.
std::string with_tables(std::vector<std::string> lines, const Profile& profile,
                        const OverdriveTable& times) {
  for (std::string& line : lines) line += '\n';
  for (const Band& band : profile.bands) {
    int last = 0;
    for (const StatedValue& stated : profile.stated) {
      if (stated.group != "band " + band.name || stated.line == 0) continue;
      if (stated.key.starts_with("overdrive-")) lines[stated.line - 1].clear();
      last = std::max(last, stated.line);
    }
    if (last == 0) {  // the profile leaves its one band to the porches
      lines.push_back(cat("\n[band ", band.name, "]\nv-total = ", band.v_total.figures(), '\n'));
      last = static_cast<int>(lines.size());
    }
    int index = 0;
    for (const auto& row : levels_for(times, band)) {
      lines[last - 1] += cat("overdrive-", index++, " = ", join(row, " "), '\n');
    }
  }
  return join(lines, "");
}

Exit overdrive(const Arguments& arguments) {
  const std::string path = find_profile(arguments.operands()[0]);
  const std::string bytes = read_small_file(path, "profile");
  const Profile profile = parse_profile(bytes, path);
  const std::string& measured = arguments.operands()[1];
  const OverdriveTable times =
      read_response_times(read_small_file(measured, "table of times"), measured);
  deliver(arguments, arguments.has("json")
                         ? tables_json(profile, times).text()
                         : with_tables(decode_lines(bytes, path), profile, times));
  if (profile.optics.own_overdrive) {
    note(cat(profile.name,
             " has its own overdrive, so these tables act only with overdrive=software."));
  }
  return Exit::Done;
}

}  // namespace

Command overdrive_command() {
  return {
      {"overdrive",
       "PANEL TIMES",
       2,
       2,
       "Add overdrive tables to a profile, from measured response times",
       {kOutput, kForce, kJson},
       "TIMES is a CSV table of 10% to 90% times in ms, measured with overdrive off. Its top row\n"
       "has the levels that steps go to, from 0 to 255, and its first column where they start:\n\n"
       "  from/to,0,128,255\n  0,,14,9\n  128,6,,11\n  255,5,12,\n"},
      overdrive};
}

}  // namespace lvds::tool
