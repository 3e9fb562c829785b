// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/fpga/cosim/virtual_time.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <gst/check/gsttestclock.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <filesystem>
#include <list>
#include <mutex>
#include <string>

#include "ext/fd.h"

namespace lvds::test {
namespace {

constexpr int64_t kSecond = 1'000'000'000;

struct Waiter {
  pthread_cond_t* condition;
  int64_t deadline;
};

std::atomic<int64_t> monotonic_now = 0;  // 0 while the time is real
std::mutex waiters_mutex;                // a leaf lock
std::list<Waiter> waiters;

template <typename Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

int64_t ns_of(const timespec& time) { return time.tv_sec * kSecond + time.tv_nsec; }

int64_t read_clock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return ns_of(time);
}

int wait_until(pthread_cond_t* condition, pthread_mutex_t* mutex, int64_t deadline) {
  if (monotonic_now >= deadline) return ETIMEDOUT;
  std::unique_lock lock(waiters_mutex);
  const auto entry = waiters.insert(waiters.end(), {condition, deadline});
  lock.unlock();
  pthread_cond_wait(condition, mutex);
  lock.lock();
  waiters.erase(entry);
  return monotonic_now >= deadline ? ETIMEDOUT : 0;
}

void sleep_until(int64_t deadline) {
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t never = PTHREAD_COND_INITIALIZER;
  pthread_mutex_lock(&mutex);
  while (wait_until(&never, &mutex, deadline) != ETIMEDOUT) continue;
  pthread_mutex_unlock(&mutex);
}

// The CPU time of the other threads, or -1 if one of them is awake.
int64_t work_of_sleepers() {
  int64_t work = 0;
  for (const int id : thread_ids()) {
    if (id == gettid()) continue;
    const ext::Fd file(open(("/proc/self/task/" + std::to_string(id) + "/stat").c_str(), O_RDONLY));
    std::array<char, 64> text{};
    if (read(file.get(), text.data(), text.size() - 1) <= 0) return -1;
    if (std::string_view(text.data()).find(") S ") == std::string_view::npos) return -1;
    work += read_clock(static_cast<clockid_t>(~static_cast<unsigned>(id) << 3 | 6));  // its own
  }
  return work;
}

// One look is not enough: a thread may wake another that has been looked at, and then sleep.
void wait_until_all_sleep() {
  static auto* const pause = real<int(const timespec*, timespec*)>("nanosleep");
  static int64_t before = -1;
  for (int64_t work = work_of_sleepers(); work < 0 || work != before; work = work_of_sleepers()) {
    before = work;
    const timespec moment{0, 20'000};
    if (work < 0) pause(&moment, nullptr);
  }
}

}  // namespace

std::vector<int> thread_ids() {
  std::vector<int> ids;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task"))
    ids.push_back(std::stoi(entry.path().filename()));
  return ids;
}

VirtualTime::VirtualTime() : clock_(gst_test_clock_new()), origin_(read_clock(CLOCK_MONOTONIC)) {
  monotonic_now = origin_;
}

VirtualTime::~VirtualTime() { monotonic_now = 0; }

bool VirtualTime::wake_due() {
  bool any = false;
  while (GstClockID id = gst_test_clock_process_next_clock_id(GST_TEST_CLOCK(clock()))) {
    gst_clock_id_unref(id);
    any = true;
  }
  const std::lock_guard lock(waiters_mutex);
  for (Waiter& waiter : waiters) {
    if (waiter.deadline > monotonic_now) continue;
    waiter.deadline = INT64_MAX;
    pthread_cond_broadcast(waiter.condition);
    any = true;
  }
  return any;
}

void VirtualTime::set(int64_t now) {
  monotonic_now = origin_ + now;
  gst_test_clock_set_time(GST_TEST_CLOCK(clock()), now);
}

void VirtualTime::settle() {
  do {
    wait_until_all_sleep();
  } while (wake_due());
}

int64_t VirtualTime::next_due() const {
  int64_t due = static_cast<int64_t>(std::min<GstClockTime>(
      INT64_MAX, gst_test_clock_get_next_entry_time(GST_TEST_CLOCK(clock()))));
  const std::lock_guard lock(waiters_mutex);
  for (const Waiter& waiter : waiters) due = std::min(due, waiter.deadline - origin_);
  return due;
}

}  // namespace lvds::test

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved
using namespace lvds::test;

extern "C" int clock_gettime(clockid_t clock, timespec* time) noexcept {
  static auto* const next = real<int(clockid_t, timespec*)>("clock_gettime");
  const int64_t now = monotonic_now;
  if (clock != CLOCK_MONOTONIC || now == 0) return next(clock, time);
  *time = {static_cast<time_t>(now / kSecond), static_cast<long>(now % kSecond)};
  return 0;
}

extern "C" int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex,
                                      clockid_t clock, const timespec* deadline) {
  static auto* const next = real<decltype(pthread_cond_clockwait)>("pthread_cond_clockwait");
  if (clock != CLOCK_MONOTONIC || monotonic_now == 0)
    return next(condition, mutex, clock, deadline);
  return wait_until(condition, mutex, ns_of(*deadline));
}

extern "C" int nanosleep(const timespec* span, timespec* rest) {
  static auto* const next = real<int(const timespec*, timespec*)>("nanosleep");
  if (monotonic_now == 0) return next(span, rest);
  sleep_until(monotonic_now + ns_of(*span));
  return 0;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
