// SPDX-License-Identifier: LGPL-2.1-or-later
// How the hook that runs around a suspend has every sink take its panel down.
//
// Each sink shares a lock on the lock folder while its panel is up. The hook leaves a marker there,
// and waits until it can have that lock alone.
#pragma once

#include "ext/fd.h"

namespace lvds::ext {

class SleepLock {
 public:
  SleepLock();
  ~SleepLock() { release(); }
  SleepLock(const SleepLock&) = delete;
  SleepLock& operator=(const SleepLock&) = delete;

  // The hook's side. False if a panel is still up after `patience`.
  [[nodiscard]] bool ask_for_sleep(std::chrono::milliseconds patience) const;
  void end_sleep() const;

  // The sink's side. Only a marker of root's or of this user's counts.
  [[nodiscard]] bool is_sleep_asked() const;
  [[nodiscard]] const std::string& marker() const { return marker_; }
  void hold() const;
  void release() const;

 private:
  std::string marker_;
  Fd folder_;
};

}  // namespace lvds::ext
