// SPDX-License-Identifier: LGPL-2.1-or-later
// A thread that does slow work for threads that must not wait: messages, writes to a disk, and the
// release of buffers.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <thread>

#include "ext/thread.h"

namespace lvds::ext {

class WorkQueue {
 public:
  // Without a `name` for its thread it has none, and work is done at once by whoever posts it.
  explicit WorkQueue(const char* name);
  // Finishes what was posted.
  ~WorkQueue();
  WorkQueue(const WorkQueue&) = delete;
  WorkQueue& operator=(const WorkQueue&) = delete;

  // Work is done in order, and must not throw.
  void post(std::function<void()> work);
  // Returns when all that was posted is done.
  void flush();

  // The same object. Whichever thread is the last to hold it, it is destroyed on this queue's.
  template <typename T>
  std::shared_ptr<T> releasing(std::shared_ptr<T> object) {
    if (!object) return nullptr;
    T* const pointer = object.get();
    return {pointer, [this, object = std::move(object)](T*) mutable {
              post([last = std::move(object)] {});
            }};
  }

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
