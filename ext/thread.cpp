// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/thread.h"

#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>

namespace lvds::ext {

bool make_urgent(Urgency urgency) {
  const auto take = [](int priority) {
    const sched_param wanted{.sched_priority = priority};
    return sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &wanted) == 0;
  };
  const int priority = static_cast<int>(urgency);
  rlimit allowed{};
  return take(priority) || (getrlimit(RLIMIT_RTPRIO, &allowed) == 0 &&
                            take(static_cast<int>(std::min<rlim_t>(allowed.rlim_cur, priority))));
}

UrgentMutex::UrgentMutex() {
  pthread_mutexattr_t inheriting;
  pthread_mutexattr_init(&inheriting);
  pthread_mutexattr_setprotocol(&inheriting, PTHREAD_PRIO_INHERIT);
  // A kernel may be built without such locks.
  if (pthread_mutex_init(native_handle(), &inheriting) != 0)
    pthread_mutex_init(native_handle(), nullptr);
  pthread_mutexattr_destroy(&inheriting);
}

}  // namespace lvds::ext
