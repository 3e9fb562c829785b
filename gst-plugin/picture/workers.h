// Spreads the strips of a frame over threads.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace lvds {

class Workers {
 public:
  // It must not throw. `worker` is under count(), and no two calls at a time share one.
  using Job = std::function<void(int strip, size_t worker)>;

  // `count` includes the calling thread; 0 is one for each core, up to four.
  explicit Workers(unsigned count);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  [[nodiscard]] size_t count() const { return threads_.size() + 1; }

  // Returns when every strip is done.
  void run(int strips, const Job& job);

 private:
  void work(std::unique_lock<std::mutex>& lock, size_t worker);

  std::mutex mutex_;  // guards the members below; a leaf lock
  std::condition_variable started_;
  std::condition_variable finished_;
  const Job* job_ = nullptr;
  int next_ = 0;
  int strips_ = 0;
  int unfinished_ = 0;
  bool quit_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace lvds
