// SPDX-License-Identifier: LGPL-2.1-or-later
// State that belongs to one process, and that a forked child must not touch.
#pragma once

#include <unistd.h>

#include <atomic>

namespace lvds::ext {

// This process's one T. It is never destroyed, so it can be used at any time during the exit. A
// forked child gets a new one, because the parent's has threads, locks and devices that are not
// its.
template <typename T>
T& per_process() {
  struct Owned {
    pid_t owner = getpid();
    T value;
  };
  static std::atomic<Owned*> current = nullptr;
  Owned* found = current;
  if (found != nullptr && found->owner == getpid()) return found->value;
  auto* made = new Owned;
  if (current.compare_exchange_strong(found, made)) return made->value;
  delete made;
  return found->value;
}

}  // namespace lvds::ext
