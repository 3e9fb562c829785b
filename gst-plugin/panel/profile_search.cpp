#include "panel/profile_search.h"

#include <dlfcn.h>
#include <glib.h>

#include <filesystem>

#include "config.h"
#include "panel/text_file.h"

namespace lvds {
namespace {

namespace fs = std::filesystem;

// The plugin or the program that holds this code.
fs::path own_file() {
  Dl_info info{};
  std::error_code ignored;
  const bool in_library = dladdr(reinterpret_cast<void*>(&own_file), &info) != 0 &&
                          std::string_view(info.dli_fname).ends_with(".so");
  return fs::canonical(in_library ? info.dli_fname : "/proc/self/exe", ignored);
}

fs::path installed_folder() {
  // Relative places first, so that a build tree, a moved prefix and a DESTDIR use their own.
  fs::path folder = own_file().parent_path();
  std::error_code ignored;
  for (int up = 0; up < 4; ++up, folder = folder.parent_path()) {
    if (fs::exists(folder / "meson-info", ignored)) return folder / "profiles";
    if (fs::exists(folder / LVDS_PROFILE_SUBDIR, ignored)) return folder / LVDS_PROFILE_SUBDIR;
  }
  return LVDS_PROFILE_DIR;
}

}  // namespace

std::map<std::string, std::string> available_profiles() {
  const char* extra = g_getenv("LVDS_PROFILE_PATH");
  std::vector<std::string> folders = split(extra != nullptr ? extra : "", ":");
  folders.push_back(installed_folder());
  std::map<std::string, std::string> found;
  for (const std::string& folder : folders) {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
      const fs::path& path = entry.path();
      if (lower(path.extension().string()) == ".panel") {
        found.emplace(lower(path.stem().string()), path);
      }
    }
  }
  return found;
}

std::string find_profile(const std::string& name_or_path) {
  if (name_or_path.find('/') != std::string::npos) return name_or_path;
  const auto profiles = available_profiles();
  if (const auto found = profiles.find(lower(name_or_path)); found != profiles.end()) {
    return found->second;
  }
  std::error_code ignored;
  if (fs::is_regular_file(name_or_path, ignored)) return name_or_path;
  std::vector<std::string> names;
  names.reserve(profiles.size());
  for (const auto& profile : profiles) names.push_back(profile.first);
  throw Error(Error::Kind::NotFound, cat("Unknown panel '", name_or_path,
                                         "'. Give the path of a profile, add its folder "
                                         "to LVDS_PROFILE_PATH, or use one of: ",
                                         join(names), "."));
}

Profile load_profile(const std::string& name_or_path) {
  const std::string path = find_profile(name_or_path);
  return parse_profile(read_small_file(path, "profile"), path);
}

}  // namespace lvds
