// SPDX-License-Identifier: LGPL-2.1-or-later
// Spreads the rows of a frame over threads, in strips.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace lvds {

class Workers {
 public:
  // It must not throw. `worker` is under count(), and no two calls at a time share one.
  using Job = std::function<void(int first_row, int end_row, size_t worker)>;

  // `count` includes the calling thread; 0 is one for each core, up to four.
  explicit Workers(unsigned count);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  [[nodiscard]] size_t count() const { return count_; }

  // Returns when every row is done.
  void run(int rows, const Job& job);

 private:
  void work(std::unique_lock<std::mutex>& lock, size_t worker);

  const size_t count_;
  std::mutex mutex_;  // guards the members below; a leaf lock
  std::condition_variable started_;
  std::condition_variable finished_;
  const Job* job_ = nullptr;
  int next_ = 0;
  int rows_ = 0;
  std::atomic<int> unfinished_ = 0;  // rows; also read without the lock
  bool quit_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace lvds
