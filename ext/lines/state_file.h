// A number that one process leaves for the next, such as the time at which a panel lost power.
#pragma once

#include <optional>

#include "ext/fd.h"

namespace lvds::ext {

// A file in /run/lock, or in $LVDS_LOCK_DIR. Where it cannot be kept, the number is always unknown.
class StateFile {
 public:
  explicit StateFile(const std::string& name);
  // One that outlasts a boot, and whose set() waits for the disk. It is in $LVDS_STATE_DIR, a
  // service's $STATE_DIRECTORY, /var/lib/gst-lvds or the user's own folder for state.
  static StateFile lasting(const std::string& name);

  // Nothing unless it was set; for one that is not lasting, since the machine started.
  [[nodiscard]] std::optional<int64_t> get() const;
  // The number must not be negative.
  void set(std::optional<int64_t> number) const;

 private:
  StateFile() = default;

  Fd file_;
  bool lasting_ = false;
};

}  // namespace lvds::ext
