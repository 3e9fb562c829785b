// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/trace_file.h"

#include <cerrno>

namespace lvds {
namespace {

// Hours of signals; a disk that is further behind has stopped.
constexpr size_t kMostUnwritten = 16 << 20;

Error of_trace(const Error& error) {
  const bool unread = error.code() == ENXIO || error.code() == EAGAIN;
  return {
      error.code(),
      cat("The trace cannot be written. ",
          unread ? "It goes to a FIFO that nobody reads. Start a reader, or set trace to a file."
                 : error.what()),
      error.origin()};
}

}  // namespace

TraceFile::TraceFile(const std::string& path, const SignalSet& signals,
                     const PerSignal<double>& initial, ext::WorkQueue& queue,
                     std::function<void(const Error&)> failed)
    : queue_(queue), failed_(std::move(failed)), writer_(signals), text_(writer_.header(initial)) {
  try {
    file_.emplace(path);
  } catch (const Error& error) {
    throw of_trace(error);
  }
}

void TraceFile::add(Micros now, Signal signal, double value) {
  const std::lock_guard<std::mutex> lock(mutex_);
  overflowed_ = overflowed_ || text_.size() > kMostUnwritten;
  if (!overflowed_) text_ += writer_.change(now, signal, value);
  unsent_ = true;
}

void TraceFile::send() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!unsent_ || std::exchange(posted_, true)) return;
  }
  queue_.post([this] { write(); });
}

void TraceFile::write() {
  std::unique_lock<std::mutex> lock(mutex_);
  const std::string text = std::exchange(text_, {});
  const bool overflowed = overflowed_;
  unsent_ = posted_ = false;
  lock.unlock();
  if (!file_) return;
  try {
    file_->append(text);
    if (overflowed) throw Error(EIO, "Its disk is too slow. Set trace to another file.");
  } catch (const Error& error) {
    file_.reset();
    failed_(of_trace(error));
  }
}

}  // namespace lvds
