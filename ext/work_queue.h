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
    return {pointer, Release<T>{this, std::move(object)}};
  }

  // What releasing() was given, for a holder that may outlive the queue.
  template <typename T>
  static std::shared_ptr<T> untied(const std::shared_ptr<T>& object) {
    const auto* release = std::get_deleter<Release<T>>(object);
    return release != nullptr ? release->object : object;
  }

 private:
  template <typename T>
  struct Release {
    void operator()(T* /*same*/) {
      queue->post([last = std::move(object)] {});
    }
    WorkQueue* queue;
    std::shared_ptr<T> object;
  };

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
