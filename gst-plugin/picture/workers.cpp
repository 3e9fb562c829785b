// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/workers.h"

#include <pthread.h>

#include <algorithm>
#include <chrono>

namespace lvds {
namespace {

// Even, as two rows share their chroma.
constexpr int kLeastRows = 8;
// About what it costs to sleep and be woken.
constexpr std::chrono::microseconds kShortWait{40};

}  // namespace

Workers::Workers(unsigned count)
    : count_(count != 0 ? count : std::clamp(std::thread::hardware_concurrency(), 1U, 4U)) {
  for (size_t worker = 1; worker < count_; ++worker) {
    threads_.emplace_back([this, worker] {
      pthread_setname_np(pthread_self(), "lvds-strips");
      std::unique_lock lock(mutex_);
      while (!quit_) {
        work(lock, worker);
        started_.wait(lock, [&] { return quit_ || next_ < rows_; });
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

void Workers::run(int rows, const Job& job) {
  std::unique_lock lock(mutex_);
  job_ = &job;
  next_ = 0;
  rows_ = unfinished_ = rows;
  started_.notify_all();
  work(lock, 0);
  lock.unlock();
  const auto until = std::chrono::steady_clock::now() + kShortWait;
  while (unfinished_ != 0 && std::chrono::steady_clock::now() < until) continue;
  lock.lock();
  finished_.wait(lock, [&] { return unfinished_ == 0; });
}

// Long strips come first, so that prefetching runs on, and short ones last, so that all end
// together.
void Workers::work(std::unique_lock<std::mutex>& lock, size_t worker) {
  while (next_ < rows_) {
    const int first = next_;
    const int share = (rows_ - first) / (2 * static_cast<int>(count_));
    const int end = next_ = std::min(rows_, first + (share / kLeastRows + 1) * kLeastRows);
    const Job& job = *job_;
    lock.unlock();
    job(first, end, worker);
    lock.lock();
    unfinished_ -= end - first;
    if (unfinished_ == 0) finished_.notify_one();
  }
}

}  // namespace lvds
