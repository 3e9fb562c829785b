#include "ext/lines/state_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>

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

}  // namespace

StateFile StateFile::lasting(const std::string& name) {
  StateFile record;
  record.lasting_ = true;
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

StateFile::StateFile(const std::string& name) {
  const char* folder = secure_getenv("LVDS_LOCK_DIR");
  const std::string path =
      std::string(folder != nullptr ? folder : "/run/lock") + "/gst-lvds-" + name;
  // In a sticky folder, O_CREAT is refused on a file of another user's even if it is writable.
  file_ = Fd(open(path.c_str(), kFlags));
  if (file_) return;
  file_ = Fd(open(path.c_str(), kFlags | O_CREAT | O_EXCL, 0666));
  fchmod(file_.get(), 0666);
}

std::optional<int64_t> StateFile::get() const {
  Content kept;
  if (pread(file_.get(), &kept, sizeof kept, 0) != sizeof kept ||
      (!lasting_ && kept.boot != boot_id()) || kept.number < 0) {
    return {};
  }
  return kept.number;
}

void StateFile::set(std::optional<int64_t> number) const {
  const Content content{boot_id(), number.value_or(-1)};
  // An empty file reads as unknown, which is better than an old number.
  if (pwrite(file_.get(), &content, sizeof content, 0) != sizeof content &&
      ftruncate(file_.get(), 0) != 0)
    return;
  if (lasting_) fdatasync(file_.get());
}

}  // namespace lvds::ext
