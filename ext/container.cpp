// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/container.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <csignal>
#include <mutex>

namespace lvds::ext {
namespace {

// Linux's PROC_PID_INIT_INO: the inode of the PID namespace that the machine boots in.
constexpr ino_t kFirstNamespace = 0xEFFFFFFC;

// Set once, before the handler is installed.
std::array<char, PATH_MAX> program_path{};
std::array<int, 2> pipe_ends{-1, -1};
pid_t player = 0;

void become_waiter(int number) {
  // A forked child inherits the handler, and has no panel.
  if (getpid() == player && dup2(pipe_ends[0], STDIN_FILENO) >= 0)
    execl(program_path.data(), program_path.data(), "--outlast", nullptr);
  _exit(128 + number);
}

}  // namespace

bool ends_its_container() {
  struct stat space {};
  return getpid() == 1 || (getppid() == 1 && stat("/proc/self/ns/pid", &space) == 0 &&
                           space.st_ino != kFirstNamespace);
}

int outlast_helpers_on_sigterm(const std::string& program) {
  static std::once_flag once;
  std::call_once(once, [&] {
    struct sigaction action {};
    sigaction(SIGTERM, nullptr, &action);
    if (action.sa_handler != SIG_DFL || pipe2(pipe_ends.data(), O_CLOEXEC) != 0) return;
    program.copy(program_path.data(), program_path.size() - 1);
    player = getpid();
    action.sa_handler = become_waiter;
    sigaction(SIGTERM, &action, nullptr);
  });
  return pipe_ends[1];
}

void outlast_helpers(std::chrono::milliseconds patience) {
  static_cast<void>(Fd(STDIN_FILENO).wait(POLLIN, patience));
}

}  // namespace lvds::ext
