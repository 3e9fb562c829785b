#include "picture/workers.h"

#include <pthread.h>

#include <algorithm>

namespace lvds {

Workers::Workers(unsigned count) {
  if (count == 0) count = std::clamp(std::thread::hardware_concurrency(), 1U, 4U);
  for (size_t worker = 1; worker < count; ++worker) {
    threads_.emplace_back([this, worker] {
      pthread_setname_np(pthread_self(), "lvds-strips");
      std::unique_lock lock(mutex_);
      while (!quit_) {
        work(lock, worker);
        started_.wait(lock, [&] { return quit_ || next_ < strips_; });
      }
    });
  }
}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    quit_ = true;
  }
  started_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Workers::run(int strips, const Job& job) {
  std::unique_lock lock(mutex_);
  job_ = &job;
  next_ = 0;
  strips_ = unfinished_ = strips;
  started_.notify_all();
  work(lock, 0);
  finished_.wait(lock, [&] { return unfinished_ == 0; });
}

void Workers::work(std::unique_lock<std::mutex>& lock, size_t worker) {
  while (next_ < strips_) {
    const int strip = next_++;
    const Job& job = *job_;
    lock.unlock();
    job(strip, worker);
    lock.lock();
    if (--unfinished_ == 0) finished_.notify_one();
  }
}

}  // namespace lvds
