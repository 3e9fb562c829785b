// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/work_queue.h"

#include "ext/fd.h"

namespace lvds::ext {

WorkQueue::WorkQueue(const char* name) {
  if (name == nullptr) return;
  thread_ = std::thread([this, name] {
    pthread_setname_np(pthread_self(), name);
    block_write_signals();
    run();
  });
}

WorkQueue::~WorkQueue() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    quit_ = true;
  }
  posted_.notify_one();
  thread_.join();
}

void WorkQueue::post(std::function<void()> work) {
  if (!thread_.joinable()) return work();
  std::unique_lock<std::mutex> lock(mutex_);
  queue_.push_back(std::move(work));
  lock.unlock();
  posted_.notify_one();
}

void WorkQueue::flush() {
  if (std::this_thread::get_id() == thread_.get_id()) return;
  std::unique_lock<std::mutex> lock(mutex_);
  done_.wait(lock, [&] { return queue_.empty() && !busy_; });
}

void WorkQueue::run() {
  std::unique_lock<std::mutex> lock(mutex_);
  while (true) {
    posted_.wait(lock, [&] { return quit_ || !queue_.empty(); });
    if (queue_.empty()) return;
    std::function<void()> work = std::move(queue_.front());
    queue_.pop_front();
    busy_ = true;
    lock.unlock();
    work();
    work = nullptr;
    lock.lock();
    busy_ = false;
    done_.notify_all();
  }
}

}  // namespace lvds::ext
