#include "ext/off_record.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

namespace lvds::ext {
namespace {

struct Record {
  std::array<char, 36> boot{};  // the monotonic clock starts again at each boot
  int32_t off = 0;
  int64_t since_us = 0;
};

Record current() {
  Record record;
  const Fd id(open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC));
  if (read(id.get(), record.boot.data(), record.boot.size()) < 0) record.boot = {};
  const auto now = std::chrono::steady_clock::now().time_since_epoch();
  record.since_us = std::chrono::duration_cast<std::chrono::microseconds>(now).count();
  return record;
}

}  // namespace

OffRecord::OffRecord(const std::string& identity) {
  const char* folder = secure_getenv("LVDS_LOCK_DIR");
  const std::string path =
      std::string(folder != nullptr ? folder : "/run/lock") + "/gst-lvds-" + identity;
  constexpr int kFlags = O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;
  // In a sticky folder, O_CREAT is refused on a file of another user's even if it is writable.
  file_ = Fd(open(path.c_str(), kFlags));
  if (file_) return;
  file_ = Fd(open(path.c_str(), kFlags | O_CREAT | O_EXCL, 0666));
  fchmod(file_.get(), 0666);
}

std::optional<std::chrono::microseconds> OffRecord::off_for() const {
  Record kept;
  const Record now = current();
  if (pread(file_.get(), &kept, sizeof kept, 0) != sizeof kept || kept.boot != now.boot ||
      kept.off != 1 || kept.since_us < 0 || kept.since_us > now.since_us) {
    return {};
  }
  return std::chrono::microseconds(now.since_us - kept.since_us);
}

void OffRecord::mark(bool on) const {
  Record record = current();
  record.off = on ? 0 : 1;
  // An empty file reads as unknown, which is safe; an old time would not be.
  if (pwrite(file_.get(), &record, sizeof record, 0) != sizeof record &&
      ftruncate(file_.get(), 0) != 0)
    return;
}

}  // namespace lvds::ext
