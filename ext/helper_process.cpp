// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/helper_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <fstream>
#include <thread>

#include "ext/sysfs.h"

namespace lvds::ext {
namespace {

using namespace std::chrono_literals;

constexpr size_t kMostBytes = 1 << 16;
constexpr size_t kMostDescriptors = 32;
constexpr auto kLookForParent = 50ms;

struct Control {
  alignas(cmsghdr) std::array<char, CMSG_SPACE(kMostDescriptors * sizeof(int))> bytes{};
};

// The name of a process that still runs, by its folder in /proc; else "".
std::string living_name(const std::string& process) {
  std::string line;
  std::getline(std::ifstream(process + "/stat"), line);
  const size_t open = line.find('(');
  const size_t close = line.rfind(") ");
  if (close == line.npos || line[close + 2] == 'Z' || line[close + 2] == 'X') return "";
  return line.substr(open + 1, close - open - 1);
}

}  // namespace

Fd start_helper(const std::string& program) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw system_error("make a socket for " + program);
  }
  Fd mine(ends[0]);
  const Fd theirs(ends[1]);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, theirs.get(), STDIN_FILENO);
  std::string name = program;
  std::string parent = std::to_string(getpid());
  std::array<char*, 3> words{name.data(), parent.data(), nullptr};
  pid_t child = 0;
  const int failure = posix_spawn(&child, program.c_str(), &files, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  errno = failure;
  if (failure != 0) throw system_error("start " + program, "Install it with the plugin.");
  // It ends at once, and its own child goes on.
  retry([&] { return waitpid(child, nullptr, 0); });
  return mine;
}

void wait_for_orphans(const std::string& name, std::chrono::milliseconds patience) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  for (const std::string& process : entries_of("/proc", "")) {
    if (std::isdigit(process.back()) == 0 || living_name(process) != name) continue;
    std::ifstream words(process + "/cmdline");
    std::string parent;
    std::getline(std::getline(words, parent, '\0'), parent, '\0');
    if (!parent.empty() && !living_name("/proc/" + parent).empty()) continue;
    while (living_name(process) == name && std::chrono::steady_clock::now() < deadline) {
      std::this_thread::sleep_for(5ms);
    }
  }
}

void detach_from_parent() {
  // A terminal or a service manager signals the whole group, and that is just when this has work.
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGTSTP, SIGUSR1, SIGUSR2}) {
    std::signal(number, SIG_IGN);
  }
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  setsid();
  for (const std::string& entry : entries_of("/proc/self/fd", "")) {
    if (const int fd = std::stoi(entry.substr(entry.rfind('/') + 1)); fd != STDIN_FILENO) close(fd);
  }
  // They take the places of the standard output and error.
  if (open("/dev/null", O_WRONLY) < 0 || dup(STDOUT_FILENO) < 0) _exit(1);
  if (fork() != 0) _exit(0);
}

bool wait_for_parent(const Fd& socket, int parent,
                     std::optional<std::chrono::milliseconds> patience) {
#ifdef SYS_pidfd_open
  if (const Fd process{static_cast<int>(syscall(SYS_pidfd_open, parent, 0))}) {
    std::array<pollfd, 2> both{{{socket.get(), POLLIN, 0}, {process.get(), POLLIN, 0}}};
    const int timeout = patience ? static_cast<int>(patience->count()) : -1;
    return retry([&] { return poll(both.data(), both.size(), timeout); }) != 0;
  }
#endif
  // The parent is gone, or Linux is older than 5.3 and has no descriptors for processes.
  while (kill(parent, 0) == 0 || errno != ESRCH) {
    if (patience && *patience <= 0ms) return false;
    const auto turn = std::min(patience.value_or(kLookForParent), kLookForParent);
    if (socket.wait(POLLIN, turn)) break;
    if (patience) *patience -= turn;
  }
  return true;
}

bool send_message(const Fd& socket, const std::string& bytes, const std::vector<int>& descriptors) {
  if (bytes.size() > kMostBytes || descriptors.size() > kMostDescriptors) return false;
  iovec data{const_cast<char*>(bytes.data()), bytes.size()};
  msghdr message{.msg_iov = &data, .msg_iovlen = 1};
  Control control;
  if (const size_t size = descriptors.size() * sizeof(int); size != 0) {
    message.msg_control = control.bytes.data();
    message.msg_controllen = CMSG_SPACE(size);
    cmsghdr* rights = CMSG_FIRSTHDR(&message);
    rights->cmsg_len = CMSG_LEN(size);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    std::memcpy(CMSG_DATA(rights), descriptors.data(), size);
  }
  return retry([&] { return sendmsg(socket.get(), &message, MSG_NOSIGNAL); }) > 0;
}

std::optional<HelperMessage> receive_message(const Fd& socket, std::chrono::milliseconds patience) {
  if (!socket.wait(POLLIN, patience)) return {};
  HelperMessage message{std::string(kMostBytes, '\0')};
  iovec data{message.bytes.data(), message.bytes.size()};
  Control control;
  msghdr header{.msg_iov = &data,
                .msg_iovlen = 1,
                .msg_control = control.bytes.data(),
                .msg_controllen = control.bytes.size()};
  const ssize_t size = retry([&] { return recvmsg(socket.get(), &header, MSG_CMSG_CLOEXEC); });
  if (size <= 0) return {};
  message.bytes.resize(size);
  const cmsghdr* rights = CMSG_FIRSTHDR(&header);
  for (size_t at = 0; rights != nullptr && CMSG_LEN(at) < rights->cmsg_len; at += sizeof(int)) {
    int fd = -1;
    std::memcpy(&fd, CMSG_DATA(rights) + at, sizeof fd);
    message.descriptors.emplace_back(fd);
  }
  return message;
}

}  // namespace lvds::ext
