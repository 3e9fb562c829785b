#include "ext/stream/writer.h"

#include <poll.h>
#include <sys/file.h>
#include <unistd.h>

#include <condition_variable>
#include <csignal>
#include <mutex>

namespace lvds::ext {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr auto kStalled = 100ms;
// A slow reader gets this long to take the rest of the last refresh.
constexpr auto kLastRefresh = 1s;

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

}  // namespace

struct StreamWriter::Shared {
  Fd fd;
  std::string path;
  std::atomic<bool> quit = false;
  std::atomic<uint64_t> progress = 0;

  std::mutex mutex;  // guards the members below; a leaf lock
  std::condition_variable changed;
  std::shared_ptr<Surface> job;
  std::optional<Error> failure;
  // After a failure inside a refresh, the device is mid-frame: the next write picks up there.
  size_t offset = 0;

  std::optional<Error> send(const Surface& surface) {
    const size_t size = surface.stride * surface.rows;
    bool was_ready = false;
    while (offset < size && !quit) {
      const ssize_t done = ::write(fd.get(), surface.data + offset, size - offset);
      if (done > 0) {
        offset += done;
        progress += done;
        was_ready = false;
      } else if (done == 0 || errno == EAGAIN) {
        // A driver with no poll() always looks ready.
        if (was_ready) std::this_thread::sleep_for(200us);
        was_ready = fd.wait(POLLOUT, 20ms);
      } else if (errno != EINTR) {
        return system_error("write to " + path);
      }
    }
    offset = 0;
    return {};
  }

  void run() {
    pthread_setname_np(pthread_self(), "lvds-write");
    block_write_signals();
    std::unique_lock lock(mutex);
    while (true) {
      changed.wait(lock, [&] { return job || quit; });
      if (!job) return;
      lock.unlock();
      std::optional<Error> result = send(*job);
      lock.lock();
      failure = std::move(result);
      job.reset();
      changed.notify_all();
    }
  }
};

StreamWriter::StreamWriter(Fd fd, std::string path) : shared_(std::make_shared<Shared>()) {
  shared_->fd = std::move(fd);
  shared_->path = std::move(path);
  thread_ = std::thread([shared = shared_] { shared->run(); });
}

StreamWriter::~StreamWriter() { abandon(); }

void StreamWriter::abandon() {
  if (!thread_.joinable()) return;
  std::unique_lock lock(shared_->mutex);
  shared_->quit = true;
  shared_->changed.notify_all();
  for (int tries = 0; shared_->job && tries < 3; ++tries) {
    interrupt(thread_);
    shared_->changed.wait_for(lock, 15ms, [&] { return !shared_->job; });
  }
  const bool stuck = shared_->job != nullptr;
  lock.unlock();
  if (!stuck) return thread_.join();
  flock(shared_->fd.get(), LOCK_UN);
  thread_.detach();
}

void StreamWriter::write(const std::shared_ptr<Surface>& surface,
                         const std::atomic<bool>& giving_up) {
  if (!thread_.joinable()) return;
  std::unique_lock lock(shared_->mutex);
  shared_->job = surface;
  shared_->changed.notify_all();
  uint64_t seen = shared_->progress;
  Clock::time_point moved = Clock::now();
  Clock::time_point wanted = moved;
  while (!shared_->changed.wait_for(lock, 20ms, [&] { return !shared_->job; })) {
    const Clock::time_point now = Clock::now();
    if (const uint64_t progress = shared_->progress; std::exchange(seen, progress) != progress)
      moved = now;
    if (!giving_up) {
      wanted = now;
    } else if (now - moved > kStalled || now - wanted > kLastRefresh) {
      lock.unlock();
      return abandon();
    }
  }
  if (auto failure = std::exchange(shared_->failure, {})) throw Error(*failure);
}

}  // namespace lvds::ext
