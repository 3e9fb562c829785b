// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/guests/virtual/dma_device.h"

#include <fcntl.h>
#include <linux/fuse.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>

#include <random>

#include "ext/fd.h"

namespace lvds::test {
namespace {

constexpr uint32_t kLongestWrite = 1 << 16;

template <typename T>
std::string bytes_of(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

}  // namespace

// In memory that the test shares with the driver's process.
struct DmaDevice::State {
  std::atomic<double> bytes_a_second = 0;
  std::atomic<bool> synchronous = false;
  std::atomic<double> closed_ms = 0;
  Fault fault{};
  std::atomic<bool> failing = false;
  std::atomic<int> faults_met = 0;
  std::atomic<int> short_writes = 0;
  std::atomic<double> first_write_ms = 0;
  std::atomic<double> last_write_ms = 0;
  std::atomic<size_t> size = 0;
  std::minstd_rand random{1};
  double free_at_ms = 0;
  std::array<char, 64 << 20> bytes;

  // The bytes taken, or a negative errno.
  int take(const ext::Fd& channel, const char* data, uint32_t count) {
    if (failing) {
      failing = fault.lasts;
      ++faults_met;
      // The only request that can come during a write is the kernel's notice of a signal.
      const auto blocked = std::chrono::milliseconds(std::llround(fault.after_ms));
      return channel.wait(fault.interruptible ? POLLIN : 0, blocked) ? -EINTR : -fault.error;
    }
    const std::array nothing{-EAGAIN, -EINTR, 0};
    if (const size_t dice = random() % 20; dice < nothing.size()) return nothing[dice];
    const auto taken = std::min<uint32_t>(count, 1 + random() % 9000);
    short_writes += taken < count ? 1 : 0;
    if (size == 0) first_write_ms = now_ms();
    std::copy_n(data, taken, &bytes.at(size + taken) - taken);
    size += taken;
    free_at_ms = std::max(free_at_ms, now_ms() - 2) + taken * 1000 / bytes_a_second;
    sleep_ms(std::max(0.0, free_at_ms - now_ms()));
    last_write_ms = now_ms();
    return static_cast<int>(taken);
  }

  void serve() {
    const ext::Fd channel = ext::Fd::open("/dev/cuse", O_RDWR);
    std::string request(2 * kLongestWrite, 0);
    while (read(channel.get(), request.data(), request.size()) > 0) {
      const auto header = word_at<fuse_in_header>(request, 0);
      int error = 0;
      std::string answer;
      if (header.opcode == FUSE_INTERRUPT) continue;
      if (header.opcode == CUSE_INIT) {
        answer = bytes_of(cuse_init_out{.major = FUSE_KERNEL_VERSION,
                                        .minor = FUSE_KERNEL_MINOR_VERSION,
                                        .max_write = kLongestWrite}) +
                 "DEVNAME=" + (kPath + 5) + '\0';
      } else if (header.opcode == FUSE_OPEN) {
        const bool nonblocking =
            (word_at<fuse_open_in>(request.substr(sizeof header), 0).flags & O_NONBLOCK) != 0;
        error = synchronous && nonblocking ? -ENODEV : 0;
        if (error == 0) answer = bytes_of(fuse_open_out{});
      } else if (header.opcode == FUSE_WRITE) {
        const size_t start = sizeof header + sizeof(fuse_write_in);
        const int result = take(channel, &request[start], header.len - start);
        error = std::min(result, 0);
        if (result >= 0) answer = bytes_of(fuse_write_out{.size = static_cast<uint32_t>(result)});
      } else if (header.opcode == FUSE_RELEASE) {
        closed_ms = now_ms();
      } else {
        error = -ENOSYS;
      }
      const auto length = static_cast<uint32_t>(sizeof(fuse_out_header) + answer.size());
      answer.insert(0, bytes_of(fuse_out_header{length, error, header.unique}));
      if (write(channel.get(), answer.data(), answer.size()) < 0) return;
    }
  }
};

DmaDevice::DmaDevice(double bytes_a_second)
    : state_(new (mmap(nullptr, sizeof(State), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
                       -1, 0)) State) {
  state_->bytes_a_second = bytes_a_second;
  driver_.emplace([&] { state_->serve(); });
  await("the CUSE node", [] { return access(kPath, F_OK) == 0; });
}

DmaDevice::~DmaDevice() {
  driver_.reset();
  munmap(state_, sizeof(State));
}

void DmaDevice::fail(const Fault& fault) {
  const int met = state_->faults_met;
  state_->fault = fault;
  state_->failing = true;
  await("a write", [&] { return state_->faults_met > met; });
}

void DmaDevice::set_speed(double bytes_a_second) { state_->bytes_a_second = bytes_a_second; }
void DmaDevice::refuse_nonblocking_opens() { state_->synchronous = true; }

std::string DmaDevice::bytes() const { return {state_->bytes.data(), state_->size}; }
int DmaDevice::short_writes() const { return state_->short_writes; }
double DmaDevice::first_write_ms() const { return state_->first_write_ms; }
double DmaDevice::last_write_ms() const { return state_->last_write_ms; }
double DmaDevice::closed_ms() const { return state_->closed_ms; }

}  // namespace lvds::test
