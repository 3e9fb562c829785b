#include "ext/lines/record.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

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

}  // namespace

Record::Record(const std::string& name) {
  const char* folder = secure_getenv("LVDS_LOCK_DIR");
  const std::string path =
      std::string(folder != nullptr ? folder : "/run/lock") + "/gst-lvds-" + name;
  constexpr int kFlags = O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;
  // In a sticky folder, O_CREAT is refused on a file of another user's even if it is writable.
  file_ = Fd(open(path.c_str(), kFlags));
  if (file_) return;
  file_ = Fd(open(path.c_str(), kFlags | O_CREAT | O_EXCL, 0666));
  fchmod(file_.get(), 0666);
}

std::optional<int64_t> Record::get() const {
  Content kept;
  if (pread(file_.get(), &kept, sizeof kept, 0) != sizeof kept || kept.boot != boot_id() ||
      kept.number < 0) {
    return {};
  }
  return kept.number;
}

void Record::set(std::optional<int64_t> number) const {
  const Content content{boot_id(), number.value_or(-1)};
  // An empty file reads as unknown, which is better than an old number.
  if (pwrite(file_.get(), &content, sizeof content, 0) != sizeof content &&
      ftruncate(file_.get(), 0) != 0)
    return;
}

}  // namespace lvds::ext
