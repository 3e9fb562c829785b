// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel pattern: shows a test pattern on any device that the sink drives.
#include <cstdint>

#include "ext/device.h"
#include "panel/text_file.h"
#include "tool/commands/commands.h"
#include "tool/json.h"
#include "tool/output.h"
#include "tool/patterns/player.h"

namespace lvds::tool {
namespace {

std::vector<double> greys_of(const Arguments& arguments) {
  std::vector<double> greys;
  for (const std::string& word : split(arguments.text("levels", "128"), ", ")) {
    greys.push_back(parse_decimal(word).value_or(-1));
  }
  const auto wrong = [](double level) { return level < 0 || level > 255; };
  if (greys.empty() || greys.size() > kTablePoints ||
      std::any_of(greys.begin(), greys.end(), wrong)) {
    throw UsageError("--levels takes up to ", kTablePoints,
                     " levels from 0 to 255, such as 64,192.");
  }
  return greys;
}

Properties properties_of(const Arguments& arguments) {
  Properties properties = properties_in(arguments);
  // A pattern's levels and pixels are to reach the panel as they are, whatever the system's
  // defaults.
  properties.insert({{"dither", "none"},
                     {"overdrive", "off"},
                     {"force-aspect-ratio", "false"},
                     {"overscan", "0"},
                     {"overlay-file", ""},
                     {"standby", "false"}});
  for (size_t i = 1; i < arguments.operands().size(); ++i) {
    const std::string& word = arguments.operands()[i];
    const size_t equals = word.find('=');
    if (equals == word.npos)
      throw UsageError("'", word, "' is not PROPERTY=VALUE. For a panel, write panel=", word, ".");
    properties[word.substr(0, equals)] = word.substr(equals + 1);
  }
  return properties;
}

Exit pattern(const Arguments& arguments) {
  const std::vector<Pattern> patterns = all_patterns(greys_of(arguments));
  std::vector<std::string> names;
  Table rows;
  Json json = Json::array();
  for (const Pattern& known : patterns) {
    names.push_back(known.name);
    rows.push_back({known.name, known.purpose});
    json.add(Json::object({{"name", known.name}, {"purpose", known.purpose}}));
  }
  if (arguments.has("list")) {
    print(arguments.has("json") ? json.text() : table_text(rows));
    return Exit::Done;
  }
  if (arguments.operands().empty()) throw UsageError("Give a pattern: ", join(names), ".");
  const std::string name = lower(arguments.operands()[0]);
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    throw UsageError("Unknown pattern '", name, "'. Did you mean '", nearest(name, names), "'?");

  Properties properties = properties_of(arguments);
  std::optional<double> seconds = arguments.number("seconds", 0.001, 1e7);
  // A file would fill the disk while it waited for Ctrl-C.
  if (const ObjectRef<GstElement> sink = make_sink(properties);
      device_of(sink.get()) == "virtual" || writes_a_capture(sink.get())) {
    seconds = seconds.value_or(0);
    properties.emplace("sync", "false");
  }
  protect_outputs(arguments, properties);
  play(patterns[found - names.begin()], properties, seconds);
  return Exit::Done;
}

}  // namespace

Command pattern_command() {
  return {
      {"pattern",
       "NAME [PROPERTY=VALUE...]",
       0,
       SIZE_MAX,
       "Show a test pattern, or the picture that names a fault",
       {{"list", nullptr, "List the patterns"},
        kPanel,
        kDevice,
        kBoard,
        kMapping,
        kBitDepth,
        {"snapshot", "FILE", "With --device virtual: a PNG of what the panel showed"},
        {"seconds", "S", "How long; else until Ctrl-C, or one refresh for a file and virtual", 's'},
        {"levels", "A,B...", "The levels of the pattern 'grey', 0 to 255"},
        kForce,
        kJson},
       "PROPERTY is any property of lvdssink. Start with the pattern 'diagnosis'.\n"},
      pattern};
}

}  // namespace lvds::tool
