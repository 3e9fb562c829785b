// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/sysfs.h"

#include <fcntl.h>
#include <strings.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>

#include "ext/fd.h"

namespace lvds::ext {

std::string read_attribute(const std::string& path) {
  std::array<char, 256> text{};
  if (read(Fd::open(path, O_RDONLY).get(), text.data(), text.size() - 1) < 0) {
    throw system_error("read " + path);
  }
  return {text.data(), std::strcspn(text.data(), "\n")};
}

int64_t read_number(const std::string& path) {
  return std::strtoll(read_attribute(path).c_str(), nullptr, 10);
}

void write_attribute(const std::string& path, int64_t value, const std::string& cure) {
  const std::string text = std::to_string(value) + "\n";
  if (write(Fd::open(path, O_WRONLY | O_TRUNC).get(), text.data(), text.size()) < 0) {
    throw system_error("write " + std::to_string(value) + " to " + path, cure);
  }
}

std::vector<std::string> entries_of(const std::string& folder, const std::string& prefix) {
  std::vector<std::string> paths;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(prefix)) paths.push_back(entry.path());
  }
  std::sort(paths.begin(), paths.end(), [](const std::string& a, const std::string& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return paths;
}

std::string find_entry(const std::string& folder, const std::string& name) {
  if (name.find('/') != std::string::npos) return name;
  std::string seen;
  for (const std::string& path : entries_of(folder, "")) {
    const std::string entry = path.substr(folder.size() + 1);
    if (strcasecmp(entry.c_str(), name.c_str()) == 0) return path;
    seen += " " + entry;
  }
  throw Error(ENOENT, "There is no " + name + " in " + folder +
                          (seen.empty() ? "" : ", only:" + seen) +
                          ". Correct the board file, or load its driver.");
}

}  // namespace lvds::ext
