// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/lines/register_bit.h"

#include <endian.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <thread>

namespace lvds::ext {
namespace {

using namespace std::chrono_literals;

// Each register has a lock for each of its bits, and then one for changing it.
constexpr int kChanging = 32;
// A holder that is stopped in the middle of a change must not keep a panel from going down.
constexpr auto kPatience = 20ms;

// The locks belong to the open file, so they hold between threads too, and end with their holder.
bool set_lock(const Fd& file, uint32_t address, int which, short type) {
  struct flock range {};
  range.l_type = type;
  range.l_whence = SEEK_SET;
  range.l_start = off_t{address} / 4 * (kChanging + 1) + which;
  range.l_len = 1;
  return fcntl(file.get(), F_OFD_SETLK, &range) == 0 || (errno != EAGAIN && errno != EACCES);
}

}  // namespace

RegisterBit::RegisterBit(const std::string& path, uint32_t address, int bit,
                         const std::string& role, Fd inherited)
    : address_(address), mask_(htole32(1U << bit)) {
  descriptor_ = inherited ? std::move(inherited)
                          : Fd(open(path.c_str(), O_RDWR | O_SYNC | O_CLOEXEC | O_NOCTTY));
  struct stat status {};
  if (!descriptor_ || fstat(descriptor_.get(), &status) != 0) {
    throw system_error("open " + path + " for " + role,
                       errno == ENOENT ? "Put your device's path in the board file." : "");
  }
  const bool is_node = S_ISCHR(status.st_mode);
  if (!is_node && !(S_ISREG(status.st_mode) && status.st_size >= off_t{address} + 4)) {
    throw Error(EINVAL, path + " has no register at byte " + std::to_string(address) + " for " +
                            role + ". Correct the board file.");
  }
  identity_ = "register-" +
              (is_node ? std::to_string(status.st_rdev)
                       : std::to_string(status.st_dev) + "-" + std::to_string(status.st_ino)) +
              "-" + std::to_string(address) + "-" + std::to_string(bit);
  if (!set_lock(descriptor_, address, bit, F_WRLCK)) {
    throw Error(EBUSY, "Bit " + std::to_string(bit) + " of " + path + " (" + role +
                           ") is busy: another sink is using it. Stop that one first.");
  }
  const auto page = static_cast<uint32_t>(sysconf(_SC_PAGESIZE));
  const Mapping& mapped = page_.emplace(descriptor_, page, address - address % page, path);
  register_ = reinterpret_cast<volatile uint32_t*>(mapped.data() + address % page);
}

void RegisterBit::set(bool high) {
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (!set_lock(descriptor_, address_, kChanging, F_WRLCK) &&
         std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(50us);
  }
  const uint32_t before = *register_;
  *register_ = high ? before | mask_ : before & ~mask_;
  // A write across PCIe is only posted. It has arrived when a read returns, and delays count then.
  static_cast<void>(get());
  set_lock(descriptor_, address_, kChanging, F_UNLCK);
}

}  // namespace lvds::ext
