// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/export/panel_node.h"

#include <glib.h>

#include <algorithm>
#include <cmath>

#include "panel/profile_search.h"
#include "panel/source/tree_panel.h"
#include "panel/text_file.h"
#include "wire/driver_timing.h"

namespace lvds::tool {
namespace {

constexpr double kMmAPixel = 25.4 / 96;

// An imported profile has the node's compatible for its description.
std::string model_of(const Profile& profile) {
  if (g_regex_match_simple("^[a-z0-9-]+,[a-z0-9.+_-]+$", profile.description.c_str(), {}, {}) !=
      FALSE)
    return profile.description;
  std::string name = lower(profile.name);
  std::ranges::replace_if(
      name,
      [](char letter) {
        return g_ascii_isalnum(letter) == FALSE && letter != ',' && letter != '.';
      },
      '-');
  if (holds(name, ',')) return name;
  if (!holds(name, '-')) return "unknown," + name;
  name[name.find('-')] = ',';
  return name;
}

std::string cells(const Range& limits, int64_t typical) {
  const int64_t least = std::clamp<int64_t>(std::llround(std::ceil(limits.min)), 0, typical);
  const int64_t most = limits.max == kUnlimited
                           ? typical
                           : std::max<int64_t>(typical, std::llround(std::floor(limits.max)));
  return least == most ? cat('<', typical, '>') : cat('<', least, ' ', typical, ' ', most, '>');
}

void add_timing(const ExportedPanel& panel, const std::string& path, TreeEdits& edits) {
  Profile profile = panel.target.profile;
  const ext::Timing timing = timing_of(profile, panel.mode);
  profile.bands = {profile.bands[panel.mode.band]};
  const DescribedPanel limits = described(profile);
  const auto set = [&](const char* name, const Range& range, int64_t typical) {
    edits.add(path,
              cat(name, " = ",
                  cells(panel.for_overlay ? range : Range::exactly(static_cast<double>(typical)),
                        typical),
                  ';'));
  };
  set("clock-frequency", limits.clock_hz, timing.clock_hz);
  edits.set_cell(path, "hactive", timing.width);
  set("hfront-porch", limits.h.front, timing.h_front);
  set("hsync-len", limits.h.sync, timing.h_sync);
  set("hback-porch", limits.h.back, timing.h_back);
  edits.set_cell(path, "vactive", timing.height);
  set("vfront-porch", limits.v.front, timing.v_front);
  set("vsync-len", limits.v.sync, timing.v_sync);
  set("vback-porch", limits.v.back, timing.v_back);
  edits.set_cell(path, "hsync-active", timing.hsync_high ? 1 : 0);
  edits.set_cell(path, "vsync-active", timing.vsync_high ? 1 : 0);
  edits.set_cell(path, "de-active", 1);
}

void add_size(ExportedPanel& panel, const std::string& path, TreeEdits& edits) {
  const Profile& profile = panel.target.profile;
  const bool sized = profile.width_mm >= 1 && profile.height_mm >= 1;
  if (!sized)
    panel.notes.emplace_back(
        "The profile has no size in mm, which Linux needs, so 96 pixels an inch are assumed.");
  edits.set_cell(path, "width-mm",
                 std::llround(sized ? profile.width_mm : profile.width * kMmAPixel));
  edits.set_cell(path, "height-mm",
                 std::llround(sized ? profile.height_mm : profile.height * kMmAPixel));
}

void add_profile(const ExportedPanel& panel, const std::string& path, TreeEdits& edits) {
  std::vector<std::string> lines;
  for (const std::string& line : decode_lines(panel.profile_text, "")) {
    if (!trim(line).empty() && !trim(line).starts_with('#')) lines.push_back(quoted(trim(line)));
  }
  const std::string own = child_path("/", kProfileNode);
  edits.add(own,
            "/* Linux passes over this node. It gives lvdssink the panel's limits and delays. */");
  edits.point(own, "panel", path);
  edits.add(own, cat(kProfileLines, " =\n\t\t\t", join(lines, ",\n\t\t\t"), ';'));
}

}  // namespace

std::vector<std::string> add_panel(ExportedPanel& panel, const std::string& path, int ports,
                                   TreeEdits& edits) {
  const Profile& profile = panel.target.profile;
  const std::string model = model_of(profile);
  edits.add(path, cat("compatible = ", quoted(model), ", \"panel-lvds\";"));
  if (linux_profile(model))
    panel.notes.push_back(cat("Where Linux's panel-simple driver knows ", model,
                              ", it may take the node, with its own figures."));
  if (!panel.for_overlay) edits.set_text(path, "label", profile.name);
  add_size(panel, path, edits);
  // The two mappings are the same at 6 bits, and Linux has only this name for it.
  const Link& link = panel.link;
  edits.set_text(path, "data-mapping",
                 cat(link.depth == 6 ? "jeida" : name_of(link.mapping), '-', 3 * link.depth));
  if (panel.target.board.link.mirror) edits.add(path, "data-mirror;");
  add_timing(panel, path + "/panel-timing", edits);
  add_profile(panel, path, edits);

  if (ports == 1) return {path + "/port/endpoint"};
  std::vector<std::string> endpoints;
  for (int number = 0; number < ports; ++number) {
    const std::string port = edits.numbered(path + "/ports", "port", number);
    if (ports == 2)
      edits.add(port, number == 0 ? "dual-lvds-odd-pixels;" : "dual-lvds-even-pixels;");
    endpoints.push_back(port + "/endpoint");
  }
  return endpoints;
}

}  // namespace lvds::tool
