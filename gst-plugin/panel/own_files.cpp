// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/own_files.h"

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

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

// Whether `folder`/`path` exists, and only root, this user and this code's owner can have put it
// there. In a sticky folder nobody can replace another's entry.
bool is_trusted(fs::path folder, const fs::path& path, uid_t owner) {
  const auto is_safe = [&](const fs::path& entry) {
    const auto is_friend = [&](uid_t uid) { return uid == 0 || uid == owner || uid == geteuid(); };
    struct stat link {};
    struct stat status {};
    return lstat(entry.c_str(), &link) == 0 && stat(entry.c_str(), &status) == 0 &&
           is_friend(link.st_uid) && is_friend(status.st_uid) &&
           ((status.st_mode & S_IWOTH) == 0 ||
            (S_ISDIR(status.st_mode) && (status.st_mode & S_ISVTX) != 0));
  };
  return is_safe(folder) &&
         std::ranges::all_of(path, [&](const fs::path& part) { return is_safe(folder /= part); });
}

}  // namespace

fs::path own_files(const char* in_build, const char* in_prefix, const char* installed) {
  const fs::path code = own_file();
  struct stat status {};
  if (stat(code.c_str(), &status) != 0) return installed;
  // Relative places first, so that a build tree, a moved prefix and a DESTDIR use their own.
  fs::path folder = code.parent_path();
  for (int up = 0; up < 4; ++up, folder = folder.parent_path()) {
    const auto has = [&](const char* path) { return is_trusted(folder, path, status.st_uid); };
    if (has("meson-info") && has(in_build)) return folder / in_build;
    if (has(in_prefix)) return folder / in_prefix;
  }
  return installed;
}

}  // namespace lvds
