// A thread that does slow work for threads that must not wait: messages, writes to a disk.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <thread>

#include "ext/thread.h"

namespace lvds::ext {

class Courier {
 public:
  // Without a `name` for its thread it has none, and work is done at once by whoever posts it.
  explicit Courier(const char* name);
  // Finishes what was posted.
  ~Courier();
  Courier(const Courier&) = delete;
  Courier& operator=(const Courier&) = delete;

  // Work is done in order, and must not throw.
  void post(std::function<void()> work);
  // Returns when all that was posted is done.
  void flush();

 private:
  void run();

  UrgentMutex mutex_;  // guards the members below; a leaf lock
  std::condition_variable posted_;
  std::condition_variable done_;
  std::deque<std::function<void()>> queue_;
  bool busy_ = false;
  bool quit_ = false;
  std::thread thread_;
};

}  // namespace lvds::ext
