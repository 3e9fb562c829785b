// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/lines/state_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>

#include "ext/sysfs.h"

namespace lvds::ext {
namespace {

using BootId = std::array<char, 40>;

struct Content {
  BootId boot{};  // the monotonic clock starts again at each boot
  int64_t number = -1;
};

BootId boot_id() {
  BootId id{};
  const Fd file(open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC));
  return read(file.get(), id.data(), id.size()) < 0 ? BootId{} : id;
}

constexpr int kFlags = O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;

std::string variable(const char* name, const char* tail = "") {
  const char* value = secure_getenv(name);
  return value != nullptr && *value != '\0' ? std::string(value) + tail : "";
}

bool is_own(const Fd& file) {
  struct stat status {};
  return fstat(file.get(), &status) == 0 && S_ISREG(status.st_mode) && status.st_nlink == 1 &&
         status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

std::optional<int64_t> number_in(const Fd& file, bool lasting) {
  Content kept;
  if (pread(file.get(), &kept, sizeof kept, 0) != sizeof kept ||
      (!lasting && kept.boot != boot_id()) || kept.number < 0) {
    return {};
  }
  return kept.number;
}

}  // namespace

std::string lock_folder() {
  const std::string named = variable("LVDS_LOCK_DIR");
  return named.empty() ? "/run/lock" : named;
}

StateFile StateFile::lasting(const std::string& name) {
  StateFile record;

  for (const std::string& folder :
       {variable("LVDS_STATE_DIR"), variable("STATE_DIRECTORY"), std::string("/var/lib/gst-lvds"),
        variable("XDG_STATE_HOME", "/gst-lvds"), variable("HOME", "/.local/state/gst-lvds")}) {
    std::error_code ignored;
    if (folder.empty() || record.file_) continue;
    std::filesystem::create_directories(folder, ignored);
    record.file_ = Fd(open((std::filesystem::path(folder) / name).c_str(), kFlags | O_CREAT, 0644));
  }
  return record;
}

StateFile::StateFile(const std::string& name) : stem_("gst-lvds-" + name + ".") {
  const std::string path = cat(lock_folder(), "/", stem_, geteuid());
  file_ = Fd(open(path.c_str(), kFlags));
  if (is_own(file_)) return;
  unlink(path.c_str());
  file_ = Fd(open(path.c_str(), kFlags | O_CREAT | O_EXCL, 0644));
  fchmod(file_.get(), 0644);
}

std::optional<int64_t> StateFile::get() const { return number_in(file_, stem_.empty()); }

std::vector<std::optional<int64_t>> StateFile::of_all_users() const {
  std::vector<std::optional<int64_t>> numbers{get()};
  if (stem_.empty()) return numbers;
  for (const std::string& path : entries_of(lock_folder(), stem_)) {
    const Fd file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
    numbers.push_back(number_in(file, false));
  }
  return numbers;
}

std::optional<int64_t> StateFile::latest_of_all() const {
  const std::vector<std::optional<int64_t>> times = of_all_users();
  return std::ranges::min(times) ? std::ranges::max(times) : std::nullopt;
}

int64_t StateFile::largest_of_all() const { return std::ranges::max(of_all_users()).value_or(0); }

void StateFile::set(std::optional<int64_t> number) const {
  const Content content{boot_id(), number.value_or(-1)};
  // An empty file reads as unknown, which is better than an old number.
  if (pwrite(file_.get(), &content, sizeof content, 0) != sizeof content &&
      ftruncate(file_.get(), 0) != 0)
    return;
  if (stem_.empty()) fdatasync(file_.get());
}

}  // namespace lvds::ext
