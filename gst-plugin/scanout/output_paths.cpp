// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/output_paths.h"

#include <glib.h>

#include <filesystem>

#include "panel/profile_search.h"
#include "panel/text_file.h"

namespace lvds {
namespace {

namespace fs = std::filesystem;

// What a name with no folder most likely stands for; empty if it is a fair name for a capture.
std::string meant_by(const std::string& name) {
  const std::string word = lower(trim(name));
  const auto is = [&](const char* pattern) {
    return g_regex_match_simple(cat("^(", pattern, ")$").c_str(), word.c_str(), G_REGEX_RAW,
                                GRegexMatchFlags{}) != FALSE;
  };
  if (is("auto|virtual")) return "device=" + word;
  if (is("card[0-9]+")) return "device=/dev/dri/" + word;
  if (is("(fb|video)[0-9]+|xdma[0-9]+_\\w+|xillybus_\\w+")) return "device=/dev/" + word;
  if (is("kms|drm|dri|card|renderd[0-9]+|(lvds|dpi|dsi|edp|virtual|hdmi-a)-[0-9]+"))
    return "device=auto, with connector-id to choose a connector";
  if (is("fb|fbdev")) return "device=/dev/fb0";
  if (is("v4l2")) return "device=/dev/video0";
  std::error_code ignored;
  return fs::is_character_file("/dev/" + name, ignored) ? "device=/dev/" + name : "";
}

void check_bare_name(const std::string& name) {
  std::error_code ignored;
  // A FIFO, a node or a link to one in the current folder is what it says.
  if (name.find('/') != name.npos || fs::is_other(name, ignored)) return;
  if (const std::string meant = meant_by(name); !meant.empty()) {
    throw settings_error("device=", name, " would capture to a file of that name. Did you mean ",
                         meant, "? For such a file, write device=./", name, ".");
  }
}

// By its first group, since one with a mistake in it is no less the user's work.
bool is_profile_or_board(const std::string& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return false;
  if (holds(std::array{".panel", ".board"}, lower(fs::path(path).extension().string())))
    return true;
  try {
    return std::ranges::any_of(decode_lines(read_small_file(path, "file"), path),
                               [](const std::string& line) {
                                 const std::string text = lower(trim(line));
                                 return text.starts_with("[panel]") || text.starts_with("[board]");
                               });
  } catch (const Error&) {
    return false;  // too large, or not text
  }
}

}  // namespace

void check_output_paths(const Settings& settings) {
  const bool is_path = settings.device.path != "auto" && settings.device.path != "virtual";
  if (is_path) check_bare_name(settings.device.path);
  constexpr size_t kOutputs = 3;
  const std::vector<std::pair<const char*, std::string>> paths{
      {"device", is_path ? settings.device.path : ""},
      {"trace", settings.trace},
      {"snapshot", settings.snapshot},
      {"panel", settings.panel == "auto" ? "" : find_profile(settings.panel)},
      {"board", settings.board}};
  std::error_code ignored;
  const auto full = [&](const std::string& path) {
    // A link in /proc to a pipe or to memory leads to no path.
    const fs::path real = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
    return real.empty() ? fs::path(path) : real;
  };
  for (size_t a = 0; a < kOutputs; ++a) {
    const auto& [property, path] = paths[a];
    if (path.empty() || path == "/dev/null") continue;
    for (size_t b = a + 1; b < paths.size(); ++b) {
      const std::string& other = paths[b].second;
      if (other.empty() || (!fs::equivalent(path, other, ignored) && full(path) != full(other)))
        continue;
      throw settings_error(property, " and ", paths[b].first, " are both ", path,
                           ", and one would overwrite the other. Give each its own file.");
    }
    if (is_profile_or_board(path)) {
      throw settings_error(property, "=", path,
                           " would overwrite a profile or board file. Give that as panel or board, "
                           "and ",
                           property, " another path.");
    }
  }
}

}  // namespace lvds
