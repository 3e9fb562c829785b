// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/fpga/cosim/xdma.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "tests/support/check.h"

namespace lvds::test {
namespace {

std::atomic<Xdma*> the_driver = nullptr;

}  // namespace

Xdma::Xdma(size_t beat_bytes)
    : beat_bytes_(beat_bytes),
      terminal_(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)),
      wake_(eventfd(0, EFD_CLOEXEC)) {
  CHECK(terminal_ && unlockpt(terminal_.get()) == 0);
  path_ = ptsname(terminal_.get());
  struct stat status {};
  CHECK_EQ(stat(path_.c_str(), &status), 0);
  number_ = status.st_rdev;
  the_driver = this;
}

Xdma::~Xdma() { the_driver = nullptr; }

bool Xdma::is_node(int fd) const {
  struct stat status {};
  return fstat(fd, &status) == 0 && S_ISCHR(status.st_mode) && status.st_rdev == number_;
}

bool Xdma::transfer(const uint8_t* bytes, size_t count) {
  piece_ = bytes;
  size_ = count;
  signalled_ = false;
  state_ = State::Submitted;
  for (pollfd entry{wake_.get(), POLLIN, 0}; poll(&entry, 1, -1) < 0;) signalled_ = true;
  eventfd_t ignored = 0;
  eventfd_read(wake_.get(), &ignored);
  return state_.exchange(State::Idle) == State::Done;
}

ssize_t Xdma::write(const uint8_t* bytes, size_t count) {
  // The design has no tkeep.
  CHECK_EQ(count % 64, 0);
  CHECK_EQ(reinterpret_cast<uintptr_t>(bytes) % 64, 0);
  size_t done = 0;
  while (done < count) {
    const size_t piece = std::min(count - done, habits.piece_bytes);
    is_first_ = done == 0;
    if (!transfer(bytes + done, piece)) break;
    done += piece;
  }
  errno = ETIMEDOUT;
  return done > 0 ? static_cast<ssize_t>(done) : -1;
}

void Xdma::begin(double now_ms) {
  const auto comes = [&](int every) { return every > 0 && random_() % every == 0; };
  // A refresh has two random failures at most, or a long run would be sure to use up the resends.
  const bool may_fail = failures_ < 2 || habits.timeout_every == 1;
  mishap_ = may_fail && comes(habits.timeout_every) ? Mishap::Timeout
            : may_fail && comes(habits.abort_every) ? Mishap::Abort
            : comes(habits.stop_every)              ? Mishap::Stop
                                                    : Mishap::None;
  mishap_at_ = random_() % (size_ / beat_bytes_) * beat_bytes_;
  if (!is_first_ && habits.aborts_to_come > 0) {
    --habits.aborts_to_come;
    mishap_ = Mishap::Abort;
    mishap_at_ = beat_bytes_;
  }
  offered_ = 0;
  ready_ms_ = now_ms + habits.gap_ms;
  state_ = State::Running;
}

bool Xdma::finish(State end) {
  const bool is_show = size_ == 64 && std::memcmp(piece_, "LVDSHEAD\1\2", 10) == 0;
  failures_ = end == State::Aborted ? failures_ + 1 : is_show ? 0 : failures_;
  counts.resends += end == State::Aborted && offered_ > 0 ? 1 : 0;
  beat_is_ours_ = false;
  state_ = end;
  return true;
}

void Xdma::wake_writer() {
  if (state_ == State::Done || state_ == State::Aborted) CHECK_EQ(eventfd_write(wake_.get(), 1), 0);
}

void Xdma::offer(double now_ms, BusInputs& in) {
  if (state_ == State::Submitted) begin(now_ms);
  if (state_ != State::Running || in.tvalid || now_ms < ready_ms_ || habits.mute ||
      (mishap_ != Mishap::None && offered_ == mishap_at_)) {
    return;
  }
  std::copy_n(piece_ + offered_, beat_bytes_, in.tdata.begin());
  offered_ += beat_bytes_;
  counts.bytes += beat_bytes_;
  in.tvalid = beat_is_ours_ = true;
  // It may catch up on the clock's rounding, and on no more.
  const double beat_ms = 1000 * static_cast<double>(beat_bytes_) / habits.bytes_a_second;
  ready_ms_ = std::max(ready_ms_, now_ms - beat_ms) + beat_ms;
}

bool Xdma::clocked(double now_ms, BusInputs& in, const BusOutputs& out) {
  if (out.tready) in.tvalid = beat_is_ours_ = false;
  if (state_ != State::Running) return false;
  if (signalled_) {
    ++counts.signals;
    return finish(State::Aborted);
  }
  if (habits.mute || (offered_ == size_ && !beat_is_ours_)) return finish(State::Done);
  if (offered_ != mishap_at_ || now_ms < ready_ms_) return false;
  switch (mishap_) {
    case Mishap::Stop:
      ++counts.stops;
      ready_ms_ = now_ms + habits.stop_ms;
      mishap_ = Mishap::None;
      return false;
    case Mishap::Timeout:
      ++counts.timeouts;
      ready_ms_ = now_ms + habits.timeout_ms;
      mishap_ = Mishap::Hung;
      return false;
    case Mishap::None:
      return false;
    default:
      return finish(State::Aborted);
  }
}

}  // namespace lvds::test

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's are reserved
extern "C" ssize_t write(int fd, const void* bytes, size_t count) {
  lvds::test::Xdma* driver = lvds::test::the_driver;
  if (driver == nullptr || !driver->is_node(fd)) return syscall(SYS_write, fd, bytes, count);
  return driver->write(static_cast<const uint8_t*>(bytes), count);
}
