// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/fd.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>

namespace lvds::ext {

Fd::~Fd() {
  if (fd_ < 0) return;
  const int saved = errno;
  close(fd_);
  errno = saved;
}

Fd Fd::open(const std::string& path, int flags) {
  Fd fd(::open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, 0666));
  if (!fd) throw system_error("open " + path);
  return fd;
}

bool Fd::control(unsigned long request, void* argument) const {
  return retry([&] { return ioctl(fd_, request, argument); }) >= 0;
}

void Fd::lock(const std::string& path) const {
  if (flock(fd_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw Error(EBUSY, path + " is busy: another sink is using it. Stop that one first.");
  }
}

bool Fd::wait(short events, std::chrono::milliseconds timeout) const {
  pollfd entry{fd_, events, 0};
  return retry([&] { return poll(&entry, 1, static_cast<int>(timeout.count())); }) > 0;
}

Mapping::Mapping(size_t size)
    : memory_(mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)),
      size_(size) {
  if (memory_ == MAP_FAILED) throw system_error("allocate a refresh buffer", "Free some memory.");
  madvise(memory_, size, MADV_HUGEPAGE);  // fewer TLB misses, and shorter scatter lists for DMA
}

Mapping::Mapping(const Fd& fd, size_t size, uint64_t offset, const std::string& path)
    : memory_(mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd.get(),
                   static_cast<off_t>(offset))),
      size_(size) {
  if (memory_ == MAP_FAILED) throw system_error("map a buffer of " + path);
}

Mapping::~Mapping() { munmap(memory_, size_); }

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  struct stat status {};
  created_ = stat(path_.c_str(), &status) != 0;
  std::error_code ignored;
  const std::string full =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path_, ignored), ignored);
  const bool link = std::filesystem::is_symlink(path_, ignored);
  const std::string target = link ? std::filesystem::read_symlink(path_, ignored).string() : full;
  if (created_ && target.starts_with("/dev/") && !target.starts_with("/dev/shm/")) {
    throw Error(ENOENT, path_ + " does not exist. Check the path, and that its driver is loaded.");
  }
  if (S_ISBLK(status.st_mode)) {
    throw Error(EINVAL, path_ +
                            " is a block device, and writing would destroy its data. Give a "
                            "display device, a FIFO or a file.");
  }
  fd_ = Fd::open(path_, O_WRONLY | O_CREAT | O_NONBLOCK);
  regular_ = created_ || S_ISREG(status.st_mode);
  created_ = created_ && !link;
  if (regular_) fd_.lock(path_);
}

OutputFile::~OutputFile() {
  if (created_ && !written_) unlink(path_.c_str());
}

void OutputFile::append(std::string_view bytes) {
  if (!written_ && regular_ &&
      (ftruncate(fd_.get(), 0) != 0 || lseek(fd_.get(), 0, SEEK_SET) != 0)) {
    throw system_error("empty " + path_);
  }
  written_ = true;
  while (!bytes.empty()) {
    const ssize_t done = retry([&] { return write(fd_.get(), bytes.data(), bytes.size()); });
    if (done < 0 && (errno != EAGAIN || !fd_.wait(POLLOUT, std::chrono::seconds(1)))) {
      throw system_error("write to " + path_);
    }
    if (done > 0) bytes.remove_prefix(done);
  }
}

void OutputFile::replace(std::string_view bytes) {
  written_ = false;
  append(bytes);
}

void block_write_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  sigaddset(&signals, SIGXFSZ);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

}  // namespace lvds::ext
