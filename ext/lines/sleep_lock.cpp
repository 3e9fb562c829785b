// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/lines/sleep_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <thread>

#include "ext/lines/state_file.h"

namespace lvds::ext {

SleepLock::SleepLock()
    : marker_(lock_folder() + "/gst-lvds-asleep"),
      folder_(open(lock_folder().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {}

bool SleepLock::ask_for_sleep(std::chrono::milliseconds patience) const {
  end_sleep();  // another user's marker would not count
  if (mkdir(marker_.c_str(), 0755) != 0) throw system_error("make " + marker_);
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (flock(folder_.get(), LOCK_EX | LOCK_NB) != 0) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  release();
  return true;
}

void SleepLock::end_sleep() const { std::remove(marker_.c_str()); }

bool SleepLock::is_sleep_asked() const {
  struct stat status {};
  return lstat(marker_.c_str(), &status) == 0 && (status.st_uid == 0 || status.st_uid == geteuid());
}

// It does not wait: the hook has the lock only for an instant, and has left its marker by then.
void SleepLock::hold() const { flock(folder_.get(), LOCK_SH | LOCK_NB); }
void SleepLock::release() const { flock(folder_.get(), LOCK_UN); }

}  // namespace lvds::ext
