// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/heartbeat.h"

#include <sys/mman.h>
#include <unistd.h>

#include <thread>

namespace lvds::ext {
namespace {

using namespace std::chrono_literals;

// Beats count up to the first of these, and start again.
constexpr uint32_t kTakingDown = 1U << 31;
constexpr uint32_t kDown = kTakingDown + 1;
// In case the guardian has been killed in the middle.
constexpr auto kLongestTakeDown = 5s;

Fd new_page() {
  Fd file(memfd_create("lvds-heartbeat", MFD_CLOEXEC));
  if (!file || ftruncate(file.get(), sysconf(_SC_PAGESIZE)) != 0)
    throw system_error("share memory with the guardian");
  return file;
}

}  // namespace

Heartbeat::Heartbeat() : file_(new_page()) {}
Heartbeat::Heartbeat(Fd shared) : file_(std::move(shared)) {}

bool Heartbeat::beat() {
  uint32_t last = page_.count;
  return last < kTakingDown && page_.count.compare_exchange_strong(last, (last + 1) % kTakingDown);
}

void Heartbeat::take_back() {
  holds_data_ = true;
  const auto deadline = std::chrono::steady_clock::now() + kLongestTakeDown;
  while (page_.count != kDown && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(1ms);
  page_.count = 0;
}

bool Heartbeat::lets_data_flow() const { return page_.count < kTakingDown && !holds_data_; }

bool Heartbeat::take_over(uint32_t count) {
  return count < kTakingDown && page_.count.compare_exchange_strong(count, kTakingDown);
}

void Heartbeat::finish_take_over() {
  uint32_t expected = kTakingDown;
  page_.count.compare_exchange_strong(expected, kDown);
}

}  // namespace lvds::ext
