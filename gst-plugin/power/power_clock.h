// SPDX-License-Identifier: LGPL-2.1-or-later
// What moves the power sequence on: a thread in real time, or its caller in simulated time.
#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "panel/profile.h"

namespace lvds {

// Every call but stop() is made with the supervisor's lock held.
class PowerClock {
 public:
  using Lock = std::unique_lock<std::mutex>;
  // Does all that is due, and returns when to call it again. It may let go of the lock meanwhile.
  using Poll = std::function<Micros(Lock&)>;

  // The thread has real-time priority if it is `urgent`.
  static std::unique_ptr<PowerClock> real(std::mutex& mutex, bool urgent);
  static std::unique_ptr<PowerClock> simulated();
  virtual ~PowerClock() = default;

  [[nodiscard]] virtual Micros now() const = 0;
  virtual void start(Poll poll) = 0;
  // Returns when the last poll has.
  virtual void stop() {}
  // Something has changed: the next poll is at `time`, if that is sooner, and waiters look again.
  virtual void changed(Micros time) = 0;
  // Lets time pass until `done`.
  virtual void wait(Lock& lock, const std::function<bool()>& done) = 0;
  // The same for what only another thread can bring about. No simulated time passes.
  virtual void wait_for_others(Lock& lock, const std::function<bool()>& done) { wait(lock, done); }
  // A refresh of this length has been sent.
  virtual void refresh_sent(Lock& /*lock*/, double /*period_ns*/) {}
};

}  // namespace lvds
