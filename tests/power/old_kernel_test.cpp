// SPDX-License-Identifier: LGPL-2.1-or-later
// What Linux 4.19 lacks. The linker sends this program's own system calls here, where they get the
// answers of that kernel.
#include <linux/gpio.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

#include "ext/helper_process.h"
#include "ext/lines/gpio.h"
#include "tests/support/check.h"

namespace {
int refused_calls = 0;
}

// Every file is a GPIO chip, which knows only version 1.
extern "C" int __wrap_ioctl(int /*fd*/, unsigned long request, void* argument) {
  if (request == GPIO_GET_CHIPINFO_IOCTL) {
    static_cast<gpiochip_info*>(argument)->lines = 8;
    return 0;
  }
  errno = EINVAL;
  return -1;
}

extern "C" long __wrap_syscall(long /*number*/) {
  ++refused_calls;
  errno = ENOSYS;
  return -1;
}

namespace lvds::test {
namespace {

using namespace std::chrono_literals;

LVDS_TEST(a_gpio_line_names_the_kernel_that_it_needs) {
  const auto refusal = [](int offset) {
    return error_of([&] { const ext::GpioLine line("/dev/null", offset, "", "vdd"); });
  };
  CHECK_HAS(refusal(7), "from Linux 5.10, and this kernel lacks it. Use a newer kernel");
  CHECK_HAS(refusal(8), "has no line 8");
}

// The socket stays open, as it does when the player has children of its own.
LVDS_TEST(the_guardian_sees_its_player_end_without_a_pidfd) {
  std::array<int, 2> ends{};
  CHECK_EQ(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends.data()), 0);
  const ext::Fd guardians(ends[0]);
  const ext::Fd players(ends[1]);
  const pid_t player = fork();
  if (player == 0) _exit(static_cast<int>(sleep(60)));

  const auto start = std::chrono::steady_clock::now();
  CHECK(!ext::wait_for_parent(guardians, player, 120ms));
  CHECK(std::chrono::steady_clock::now() - start >= 120ms);
  CHECK_EQ(refused_calls, 1);

  CHECK(ext::send_message(players, "news"));
  CHECK(ext::wait_for_parent(guardians, player, {}));
  CHECK(ext::receive_message(guardians, 0ms).has_value());

  const std::jthread killer([&] {
    std::this_thread::sleep_for(120ms);
    kill(player, SIGKILL);
    waitpid(player, nullptr, 0);
  });
  CHECK(ext::wait_for_parent(guardians, player, 30s));
  CHECK(kill(player, 0) != 0);
}

}  // namespace
}  // namespace lvds::test
