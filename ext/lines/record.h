// A number that one process leaves for the next, such as the time at which a panel lost power.
#pragma once

#include <optional>

#include "ext/fd.h"

namespace lvds::ext {

// A file in /run/lock, or in $LVDS_LOCK_DIR. Where it cannot be kept, the number is always unknown.
class Record {
 public:
  explicit Record(const std::string& name);

  // Nothing unless it was set since the machine started.
  [[nodiscard]] std::optional<int64_t> get() const;
  // The number must not be negative.
  void set(std::optional<int64_t> number) const;

 private:
  Fd file_;
};

}  // namespace lvds::ext
