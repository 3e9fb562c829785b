// SPDX-License-Identifier: LGPL-2.1-or-later
// A number that one process leaves for the next, such as the time at which a panel lost power.
#pragma once

#include <optional>
#include <vector>

#include "ext/fd.h"

namespace lvds::ext {

// /run/lock, or $LVDS_LOCK_DIR.
std::string lock_folder();

// A file in the lock folder. Anyone may write there, so each user has a file that no other can
// change. Where it cannot be kept, the number is always unknown.
class StateFile {
 public:
  explicit StateFile(const std::string& name);
  // One that outlasts a boot, and whose set() waits for the disk. It is in $LVDS_STATE_DIR, a
  // service's $STATE_DIRECTORY, /var/lib/gst-lvds or the user's own folder for state.
  static StateFile lasting(const std::string& name);

  // Nothing unless it was set; for one that is not lasting, since the machine started.
  [[nodiscard]] std::optional<int64_t> get() const;
  // For a time: the latest of all users', and nothing if any of them, or this user, has none. So
  // another user can make a wait longer, but never shorter.
  [[nodiscard]] std::optional<int64_t> latest_of_all() const;
  // For a debt: the largest of all users', or 0.
  [[nodiscard]] int64_t largest_of_all() const;
  // The number must not be negative.
  void set(std::optional<int64_t> number) const;

 private:
  StateFile() = default;
  [[nodiscard]] std::vector<std::optional<int64_t>> of_all_users() const;

  Fd file_;
  std::string stem_;  // of each user's file; empty for one that is lasting
};

}  // namespace lvds::ext
