// SPDX-License-Identifier: LGPL-2.1-or-later
// Threads whose work has a deadline, and the lock that they may share with ordinary ones.
#pragma once

#include <mutex>

namespace lvds::ext {

// In rising order. All are under the kernel's own interrupt threads.
enum class Urgency { Link = 10, Power = 11 };

// Gives the calling thread real-time priority. False where the process has no right to it.
bool make_urgent(Urgency urgency = Urgency::Link);

// Its holder runs at the priority of whoever waits for it, so that an ordinary thread on a busy
// CPU cannot hold an urgent one up. It works with std::condition_variable.
class UrgentMutex : public std::mutex {
 public:
  UrgentMutex();
};

}  // namespace lvds::ext
