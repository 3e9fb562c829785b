// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/power_clock.h"

#include <cmath>
#include <condition_variable>
#include <thread>

#include "ext/fd.h"
#include "ext/thread.h"

namespace lvds {
namespace {

class RealClock : public PowerClock {
 public:
  RealClock(std::mutex& mutex, bool urgent) : mutex_(mutex), urgent_(urgent) {}

  void stop() override {
    {
      const Lock lock(mutex_);
      quit_ = true;
    }
    to_thread_.notify_one();
    thread_.join();
  }

  [[nodiscard]] Micros now() const override {
    return std::chrono::duration_cast<Micros>(std::chrono::steady_clock::now() - start_);
  }

  void start(Poll poll) override {
    thread_ = std::thread([this, poll = std::move(poll)] {
      pthread_setname_np(pthread_self(), "lvds-power");
      ext::block_write_signals();
      if (urgent_) ext::make_urgent(ext::Urgency::Power);
      for (Lock lock(mutex_); !quit_;) {
        if (now() < due_) {
          to_thread_.wait_until(lock, start_ + due_);
          continue;
        }
        due_ = Micros::max();
        const Micros next = poll(lock);
        due_ = std::min(due_, next);
      }
    });
  }

  void changed(Micros time) override {
    to_waiter_.notify_all();
    if (time >= due_) return;
    due_ = time;
    to_thread_.notify_one();
  }

  void wait(Lock& lock, const std::function<bool()>& done) override { to_waiter_.wait(lock, done); }

 private:
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex& mutex_;
  const bool urgent_;
  std::condition_variable to_thread_;
  std::condition_variable to_waiter_;
  Micros due_{0};
  bool quit_ = false;
  std::thread thread_;
};

// Its time belongs to the presenting thread, which makes each poll at the moment when it is due.
class SimulatedClock : public PowerClock {
 public:
  [[nodiscard]] Micros now() const override { return Micros(std::llround(now_ns_ / 1000)); }
  void start(Poll poll) override { poll_ = std::move(poll); }
  void changed(Micros time) override {
    due_ = std::min(due_, time);
    to_waiter_.notify_all();
  }

  void wait_for_others(Lock& lock, const std::function<bool()>& done) override {
    to_waiter_.wait(lock, done);
  }

  void wait(Lock& lock, const std::function<bool()>& done) override {
    while (!done()) poll_next(lock);
  }

  void refresh_sent(Lock& lock, double period_ns) override {
    const double end_ns = now_ns_ + period_ns;
    while (due_ns() <= end_ns) poll_next(lock);
    now_ns_ = end_ns;
  }

 private:
  [[nodiscard]] double due_ns() const { return static_cast<double>(due_.count()) * 1000; }

  void poll_next(Lock& lock) {
    now_ns_ = std::max(now_ns_, due_ns());
    due_ = Micros::max();
    const Micros next = poll_(lock);
    due_ = std::min(due_, next);
  }

  Poll poll_;
  std::condition_variable to_waiter_;
  double now_ns_ = 0;
  Micros due_{0};
};

}  // namespace

std::unique_ptr<PowerClock> PowerClock::real(std::mutex& mutex, bool urgent) {
  return std::make_unique<RealClock>(mutex, urgent);
}

std::unique_ptr<PowerClock> PowerClock::simulated() { return std::make_unique<SimulatedClock>(); }

}  // namespace lvds
