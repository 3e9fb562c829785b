// SPDX-License-Identifier: LGPL-2.1-or-later
// Owners for file descriptors and mappings, and the system calls that every back end makes.
#pragma once

#include <sys/types.h>

#include <cerrno>
#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "ext/error.h"

namespace lvds::ext {

// The result of a system call, which is made again whenever a signal interrupts it.
template <typename Call>
auto retry(Call call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

class Fd {
 public:
  explicit Fd(int fd = -1) : fd_(fd) {}
  Fd(Fd&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Fd& operator=(Fd&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Fd();

  // Throws where the path cannot be opened.
  static Fd open(const std::string& path, int flags);

  [[nodiscard]] int get() const { return fd_; }
  explicit operator bool() const { return fd_ >= 0; }

  // An ioctl, repeated after a signal. On false, errno has the cause.
  bool control(unsigned long request, void* argument) const;
  // Keeps other sinks away, in this process too, for as long as the descriptor is open.
  void lock(const std::string& path) const;
  // Whether one of the poll() `events` came in time.
  [[nodiscard]] bool wait(short events, std::chrono::milliseconds timeout) const;

 private:
  int fd_;
};

class Mapping {
 public:
  // Zeroed memory that starts on a page.
  explicit Mapping(size_t size);
  Mapping(const Fd& fd, size_t size, uint64_t offset, const std::string& path);
  ~Mapping();
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;

  [[nodiscard]] uint8_t* data() const { return static_cast<uint8_t*>(memory_); }

 private:
  void* memory_;
  size_t size_;
};

// A file of the user's choice that the sink writes. What it held stays until the first write.
class OutputFile {
 public:
  // A missing path under /dev and a block device are refused.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  // Removes the file again if it was created here and never written.
  ~OutputFile();

  void append(std::string_view bytes);
  void replace(std::string_view bytes);

 private:
  std::string path_;
  Fd fd_;
  bool regular_ = false;
  bool created_ = false;
  bool written_ = false;
};

// Makes a closed pipe or a file-size limit an error of this thread's write(), not a fatal signal.
void block_write_signals();

}  // namespace lvds::ext
