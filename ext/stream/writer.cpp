// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/stream/writer.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <deque>
#include <mutex>

#include "ext/log.h"
#include "ext/thread.h"

namespace lvds::ext {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

// A slow reader gets this long to take the rest of the last refresh.
constexpr auto kLastRefresh = 1s;
constexpr int kResends = 3;
// XDMA cuts a write into pieces of whole pages, and no page is smaller than this.
constexpr size_t kPage = 4096;

// SIGURG is ignored by default, so a handler that does nothing changes no program's behaviour.
// One that the application has installed stays.
void interrupt(std::thread& thread) {
  struct sigaction action {};
  sigaction(SIGURG, nullptr, &action);
  if (action.sa_handler == SIG_DFL) {
    action = {};
    action.sa_handler = [](int) {};
    sigaction(SIGURG, &action, nullptr);
  }
  pthread_kill(thread.native_handle(), SIGURG);
}

// On any signal XDMA aborts the piece in flight, and does not say how much of it went out.
void block_other_signals() {
  sigset_t signals;
  sigfillset(&signals);
  for (const int open : {SIGURG, SIGSEGV, SIGBUS, SIGILL, SIGFPE}) sigdelset(&signals, open);
  pthread_sigmask(SIG_SETMASK, &signals, nullptr);
}

}  // namespace

struct StreamWriter::Shared {
  Fd fd;
  std::string path;
  std::atomic<bool> quit = false;
  std::atomic<uint64_t> progress = 0;

  // The thread's own.
  size_t offset = 0;          // after a failure, bare words pick up here: the device is mid-frame
  bool counts_bytes = false;  // the driver has shown that a short write of its own is no abort
  bool may_count_bytes = false;  // every try was short, and no long write has been whole since

  std::mutex mutex;  // guards the members below; a leaf lock
  std::condition_variable changed;
  std::deque<Transfer> transfers;  // the first is being written
  std::vector<Receipt> receipts;
  std::optional<Error> failure;

  enum class End { Done, Aborted, Failed };

  // A stop signal or a debugger cannot be blocked. XDMA then returns the whole pieces that it has
  // done, or ETIMEDOUT for none, and a part of the next may have gone out as well.
  End send(const Chunk& chunk, bool may_resend, const std::function<bool()>& gate) {
    bool was_ready = false;
    while (offset < chunk.size && !quit) {
      if (gate && !gate()) {
        std::this_thread::sleep_for(1ms);
        continue;
      }
      const ssize_t done = ::write(fd.get(), chunk.data.get() + offset, chunk.size - offset);
      if (done > 0) {
        offset += done;
        progress += done;
        was_ready = false;
        if (static_cast<size_t>(done) == chunk.size && chunk.size > kPage) may_count_bytes = false;
        if (offset == chunk.size) break;
        counts_bytes = counts_bytes || offset % kPage != 0;
        may_count_bytes = may_count_bytes || !may_resend;
        if (!counts_bytes && !may_count_bytes) return End::Aborted;
      } else if (done == 0 || errno == EAGAIN) {
        counts_bytes = true;
        // A driver with no poll() always looks ready.
        if (was_ready) std::this_thread::sleep_for(200us);
        was_ready = fd.wait(POLLOUT, 20ms);
      } else if (errno != EINTR) {
        return errno == ETIMEDOUT && may_resend ? End::Aborted : End::Failed;
      }
    }
    return End::Done;
  }

  std::optional<Error> send(const Transfer& transfer) {
    int resends = transfer.may_resend ? kResends : 0;
    for (size_t next = 0; next < transfer.chunks.size(); offset = 0) {
      const End end = send(transfer.chunks[next], resends > 0, transfer.gate);
      if (end == End::Failed) {
        if (transfer.may_resend) offset = 0;
        return system_error("write to " + path);
      }
      if (end == End::Done) {
        ++next;
      } else {
        LVDS_LOG(Stream, Debug, "the driver aborted a write to ", path, ", which is sent again");
        --resends;
        if (next + 1 < transfer.chunks.size()) next = 0;
      }
    }
    return {};
  }

  void run() {
    pthread_setname_np(pthread_self(), "lvds-write");
    block_other_signals();
    make_urgent();
    std::unique_lock lock(mutex);
    while (true) {
      changed.wait(lock, [&] { return !transfers.empty() || quit; });
      if (transfers.empty()) return;
      Transfer transfer = std::move(transfers.front());
      lock.unlock();
      const Clock::time_point began = Clock::now();
      std::optional<Error> result = send(transfer);
      const Clock::time_point ended = Clock::now();
      transfer.chunks.clear();
      lock.lock();
      if (result) {
        failure = std::move(result);
      } else {
        receipts.push_back({std::move(transfer), began, ended});
      }
      transfers.pop_front();
      changed.notify_all();
    }
  }
};

StreamWriter::StreamWriter(Fd fd, std::string path) : shared_(std::make_shared<Shared>()) {
  shared_->fd = std::move(fd);
  shared_->path = std::move(path);
  shared_->counts_bytes = fcntl(shared_->fd.get(), F_GETPIPE_SZ) > 0;  // a FIFO does
  thread_ = std::thread([shared = shared_] { shared->run(); });
}

StreamWriter::~StreamWriter() { abandon(); }

void StreamWriter::abandon() {
  if (abandoned()) return;
  std::unique_lock lock(shared_->mutex);
  shared_->quit = true;
  shared_->changed.notify_all();
  const auto idle = [&] { return shared_->transfers.empty(); };
  for (int tries = 0; !idle() && tries < 3; ++tries) {
    interrupt(thread_);
    shared_->changed.wait_for(lock, 15ms, idle);
  }
  const bool stuck = !idle();
  lock.unlock();
  LVDS_LOG(Stream, Info, stuck ? "leaving a blocked write behind on " : "closing ", shared_->path);
  if (!stuck) return thread_.join();
  flock(shared_->fd.get(), LOCK_UN);
  thread_.detach();
}

void StreamWriter::queue(Transfer transfer) {
  if (abandoned()) return;
  const std::lock_guard lock(shared_->mutex);
  shared_->transfers.push_back(std::move(transfer));
  shared_->changed.notify_all();
}

void StreamWriter::wait(size_t left, const std::atomic<bool>& giving_up,
                        std::chrono::nanoseconds patience) {
  if (abandoned()) return;
  std::unique_lock lock(shared_->mutex);
  uint64_t seen = shared_->progress;
  Clock::time_point moved = Clock::now();
  Clock::time_point wanted = moved;
  while (
      !shared_->changed.wait_for(lock, 20ms, [&] { return shared_->transfers.size() <= left; })) {
    const Clock::time_point now = Clock::now();
    if (const uint64_t progress = shared_->progress; std::exchange(seen, progress) != progress)
      moved = now;
    if (!giving_up) {
      wanted = now;
    } else if (now - moved > patience || now - wanted > kLastRefresh) {
      lock.unlock();
      return abandon();
    }
  }
  if (auto failure = std::exchange(shared_->failure, {})) throw Error(*failure);
}

void StreamWriter::wait_for_reader(std::chrono::nanoseconds patience) const {
  const Clock::time_point start = Clock::now();
  Clock::time_point moved = start;
  for (int unread = 0, before = 0; shared_->fd.control(FIONREAD, &unread) && unread > 0;
       before = unread) {
    const Clock::time_point now = Clock::now();
    if (unread != before) moved = now;
    if (now - moved > patience || now - start > kLastRefresh) return;
    std::this_thread::sleep_for(1ms);
  }
}

size_t StreamWriter::unfinished() const {
  const std::lock_guard lock(shared_->mutex);
  return shared_->transfers.size();
}

std::vector<Receipt> StreamWriter::receipts() {
  const std::lock_guard lock(shared_->mutex);
  return std::exchange(shared_->receipts, {});
}

}  // namespace lvds::ext
