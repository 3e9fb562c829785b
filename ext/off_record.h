// Remembers across processes when a panel lost power, so that the next start keeps its off time.
#pragma once

#include <optional>

#include "ext/fd.h"

namespace lvds::ext {

// A file in /run/lock, or in $LVDS_LOCK_DIR. Where it cannot be kept, the time is always unknown.
class OffRecord {
 public:
  explicit OffRecord(const std::string& identity);

  // Nothing if the last user of the panel did not turn it off, or if there was none since boot.
  [[nodiscard]] std::optional<std::chrono::microseconds> off_for() const;
  void mark(bool on) const;

 private:
  Fd file_;
};

}  // namespace lvds::ext
