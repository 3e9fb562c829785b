// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/profile_search.h"

#include <glib.h>

#include <filesystem>

#include "config.h"
#include "panel/own_files.h"
#include "panel/text_file.h"

namespace lvds {
namespace {

namespace fs = std::filesystem;

fs::path installed_folder() { return own_files("profiles", LVDS_PROFILE_SUBDIR, LVDS_PROFILE_DIR); }

using Found = std::map<std::string, std::string>;

void add_folder(const fs::path& folder, Found& found) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const fs::path& path = entry.path();
    if (lower(path.extension().string()) == ".panel")
      found.emplace(lower(path.stem().string()), path);
  }
}

const fs::path& linux_folder() {
  static const fs::path folder = installed_folder() / "linux";
  return folder;
}

// A name is the maker, a comma or a dash, and the model.
std::string model_of(const std::string& name) {
  const size_t comma = name.find(',');
  return name.substr((comma != name.npos ? comma : name.find('-')) + 1);
}

// The names that are `wanted`, or whose model is, but for case and punctuation.
std::vector<std::string> names_like(const std::string& wanted, const Found& profiles) {
  const std::string letters = bare_name(wanted);
  std::vector<std::string> names;
  for (const auto& [name, path] : profiles) {
    if (!letters.empty() && (bare_name(name) == letters || bare_name(model_of(name)) == letters))
      names.push_back(name);
  }
  return names;
}

// The names that hold `wanted`, or whose model it holds: "g121i1" or "G121I1-L01 Rev.C2".
std::vector<std::string> names_near(const std::string& wanted, const Found& profiles) {
  constexpr size_t kFewestLetters = 5;
  const std::string letters = bare_name(wanted);
  const auto has = [&](const std::string& whole, const std::string& part) {
    return part.size() >= kFewestLetters && whole.find(part) != whole.npos;
  };
  std::vector<std::string> names;
  for (const auto& [name, path] : profiles) {
    if (has(bare_name(name), letters) || has(letters, bare_name(model_of(name))))
      names.push_back(name);
  }
  return names;
}

}  // namespace

std::string bare_name(std::string_view name) {
  std::string letters = lower(name);
  std::erase_if(letters, [](char letter) { return holds(std::string_view(" ,-_."), letter); });
  return letters;
}

std::map<std::string, std::string> available_profiles() {
  const char* extra = g_getenv("LVDS_PROFILE_PATH");
  Found found;
  for (const std::string& folder : split(extra != nullptr ? extra : "", ":"))
    add_folder(folder, found);
  add_folder(installed_folder(), found);
  add_folder(linux_folder(), found);
  return found;
}

std::string profile_names_text() {
  const Found profiles = available_profiles();
  std::vector<std::string> names;
  for (const auto& [name, path] : profiles) {
    if (name.find(',') == name.npos) names.push_back(name);
  }
  const size_t others = profiles.size() - names.size();
  if (others > 0) names.push_back(cat("or the ", others, " more that `lvds-panel list` prints"));
  return join(names);
}

std::string find_profile(const std::string& name_or_path) {
  if (name_or_path.find('/') != std::string::npos) return name_or_path;
  const Found profiles = available_profiles();
  if (const auto found = profiles.find(lower(name_or_path)); found != profiles.end()) {
    return found->second;
  }
  std::error_code ignored;
  if (fs::is_regular_file(name_or_path, ignored)) return name_or_path;
  std::vector<std::string> names = names_like(name_or_path, profiles);
  if (names.size() == 1) return profiles.at(names[0]);
  if (names.empty()) names = names_near(name_or_path, profiles);
  throw Error(
      Error::Kind::NotFound,
      cat("Unknown panel '", name_or_path, "'. ",
          names.empty() ? "" : cat("Did you mean ", join(names, " or "), "? "),
          "Give the path of a profile, add its folder to LVDS_PROFILE_PATH, or use one of: ",
          profile_names_text(), "."));
}

std::optional<Profile> linux_profile(const std::string& compatible) {
  if (compatible.find(',') == compatible.npos || compatible.find('/') != compatible.npos) return {};
  const fs::path path = linux_folder() / (lower(compatible) + ".panel");
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return {};
  return load_profile(path);
}

Profile load_profile(const std::string& name_or_path) {
  const std::string path = find_profile(name_or_path);
  return parse_profile(read_small_file(path, "profile"), path);
}

}  // namespace lvds
