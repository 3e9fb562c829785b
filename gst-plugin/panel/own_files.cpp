#include "panel/own_files.h"

#include <dlfcn.h>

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

}  // namespace

fs::path own_files(const char* in_build, const char* in_prefix, const char* installed) {
  // Relative places first, so that a build tree, a moved prefix and a DESTDIR use their own.
  fs::path folder = own_file().parent_path();
  std::error_code ignored;
  for (int up = 0; up < 4; ++up, folder = folder.parent_path()) {
    if (fs::exists(folder / "meson-info", ignored)) return folder / in_build;
    if (fs::exists(folder / in_prefix, ignored)) return folder / in_prefix;
  }
  return installed;
}

}  // namespace lvds
