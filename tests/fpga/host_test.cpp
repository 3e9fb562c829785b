// SPDX-License-Identifier: LGPL-2.1-or-later
// The host's side of a link to an FPGA: register bits as lines, the write queue, and the pace.
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <thread>

#include "ext/lines/register_bit.h"
#include "ext/stream/stream.h"
#include "ext/stream/write_timing.h"
#include "panel/board.h"
#include "power/board_lines.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

using namespace std::chrono_literals;

struct Registers {
  [[nodiscard]] uint32_t at(size_t address) const {
    return words_of<uint32_t>(read_file(path))[address / 4];
  }
  TempDir folder;
  std::string path = folder.write("registers", std::string(0x2000, 0));
};

ext::Fd open_fifo(const std::string& path) {
  CHECK_EQ(mkfifo(path.c_str(), 0600), 0);
  return ext::Fd::open(path, O_RDONLY | O_NONBLOCK);
}

LVDS_TEST(a_register_bit_has_one_owner_and_leaves_the_other_bits) {
  const Registers registers;
  ext::RegisterBit top(registers.path, 0x1014, 31, "vdd");
  top.set(true);
  ext::RegisterBit(registers.path, 0x1014, 2, "aging").set(true);
  CHECK_EQ(registers.at(0x1014), 0x80000004);
  CHECK_HAS(error_of([&] { ext::RegisterBit(registers.path, 0x1014, 31, "vdd"); }), "is busy");

  ext::RegisterBit heir(registers.path, 0x1014, 31, "vdd", ext::Fd(dup(top.descriptor().get())));
  CHECK(heir.get() && heir.identity() == top.identity());
  heir.set(false);
  CHECK_EQ(registers.at(0x1014), 4);
}

LVDS_TEST(two_owners_of_a_register_lose_no_change) {
  const Registers registers;
  std::atomic<int> lost = 0;
  const auto toggle = [&](int bit) {
    ext::RegisterBit line(registers.path, 0, bit, "vdd");
    for (int i = 0; i < 50'000; ++i) {
      line.set(i % 2 == 0);
      lost += line.get() != (i % 2 == 0) ? 1 : 0;
    }
  };
  std::thread other(toggle, 1);
  toggle(0);
  other.join();
  CHECK_EQ(lost.load(), 0);
}

LVDS_TEST(a_wrong_register_line_is_named) {
  const Registers registers;
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {registers.path + " 0x12 bit 0", "a multiple of 4"},
           {registers.path + " 0x100000000 bit 0", "a multiple of 4"},
           {registers.path + " 16 bit 32", "Give 0 to 31"},
           {registers.path + " 0x10 3", "0x10 bit 3"},
           {registers.path + " 0x2000 bit 0", "has no register at byte 8192 for vdd"},
           {cat(registers.path, " 16 bit 0\nbacklight = ", registers.path, " 0x10 bit 0"),
            "is vdd too"},
           {registers.folder.path("none 0 bit 0"), "Put your device's path in the board file"}}) {
    const std::string text = "[board]\nversion = 1\n[gpio]\nvdd = " + line;
    CHECK_HAS(error_of([&] { BoardLines(parse_board(text, "my.board")); }), cause);
  }
}

LVDS_TEST(the_example_board_file_names_no_real_line) {
  const Board board = load_board(in_source("profiles/boards/fpga-xdma.board"));
  CHECK(board.wired()[Signal::Vdd]);
  for (const auto& pwm : {board.pwm, board.analog_pwm})
    CHECK_EQ(pwm.value_or(PwmWiring{}).chip, "EDIT_pwmchip0");
  for (const Signal signal : all_signals()) {
    if (const auto& line = board.gpio[signal]) CHECK_EQ(line->chip, "/dev/EDIT_xdma0_user");
  }
}

// A FIFO that is opened as a driver's node, and that nobody reads yet.
LVDS_TEST(a_second_write_is_queued_while_the_first_is_blocked) {
  const TempDir folder;
  const ext::Fd reader = open_fifo(folder.path("fifo"));
  const auto device = ext::open_stream(folder.path("fifo"), ext::DeviceKind::Stream);
  dynamic_cast<ext::Stream&>(*device).set_up({});
  const ext::Timing timing{.clock_hz = 1, .width = 1, .height = 1};
  const std::shared_ptr<ext::Surface> surface = device->make_surface(1 << 20, 2);
  device->present(surface, timing);
  std::thread presenter([&] { device->present(surface, timing); });
  CHECK(eventually([&] { return surface.use_count() == 3; }));

  size_t got = 0;
  std::array<char, 1 << 16> piece{};
  while (got < 4U << 20 && reader.wait(POLLIN, 60s))
    got += std::max<ssize_t>(0, read(reader.get(), piece.data(), piece.size()));
  presenter.join();
  CHECK_EQ(got, 4U << 20);
}

LVDS_TEST(vdd_falls_after_the_stop_record_and_the_drain_time) {
  const Registers registers;
  const TempDir& folder = registers.folder;
  g_setenv("LVDS_LOCK_DIR", folder.path("").c_str(), TRUE);
  const ext::Fd reader = open_fifo(folder.path("fifo"));
  Pipeline pipeline(cat(
      "videotestsrc num-buffers=3 ! ", tiny_caps(),
      " ! lvdssink framing=framed device=", folder.path("fifo"), " panel=",
      folder.write("p.panel",
                   tiny_profile() + "[power]\noff-time-ms = 1\ndata-to-backlight-ms = 1\n"),
      " board=",
      folder.write("b.board", cat("[board]\nversion = 1\n[link]\ndrain-ms = 300\n[gpio]\nvdd = ",
                                  registers.path, " 0x10 bit 0\n"))));
  std::thread player([&] { pipeline.run(); });
  CHECK(eventually([&] { return registers.at(0x10) == 1; }));
  // The reader stops at the last moment at which the FIFO was surely still open.
  std::string bytes;
  auto open_at = std::chrono::steady_clock::now();
  for (std::array<char, 4096> piece{};; g_usleep(1000)) {
    const auto now = std::chrono::steady_clock::now();
    const ssize_t count = read(reader.get(), piece.data(), piece.size());
    if (count == 0) break;
    count > 0 ? void(bytes.append(piece.data(), count)) : void(open_at = now);
  }
  CHECK(eventually([&] { return registers.at(0x10) == 0; }));
  CHECK(std::chrono::steady_clock::now() - open_at >= 300ms);
  player.join();
  CHECK_EQ(pipeline.error, "");
  CHECK_EQ(bytes.substr(bytes.size() - 64, 10), "LVDSHEAD\1\3");
}

LVDS_TEST(a_slow_link_is_told_from_one_that_stalls) {
  const auto seconds_to_error = [](const std::function<std::chrono::microseconds(int)>& busy) {
    ext::Shortfall shortfall;
    int refresh = 0;
    for (; refresh < 60'000 && !shortfall.lasts(); ++refresh) shortfall.add(busy(refresh), 10ms);
    return refresh / 100.0;
  };
  CHECK_NEAR(seconds_to_error([](int) { return 12'500us; }), 1, 0.05);
  CHECK_NEAR(seconds_to_error([](int) { return 10'100us; }), 25, 0.05);
  CHECK_WITHIN(seconds_to_error([](int) { return 1s; }), 0, 0.05);
  CHECK_EQ(seconds_to_error([](int i) { return i % 5 == 0 ? 49'000us : 100us; }), 600);
  CHECK_EQ(seconds_to_error([](int i) { return i % 500 == 0 ? 10'000'000us : 9'999us; }), 600);
}

// The device's clock is 0.2% off, pictures take 2.5 refreshes, and the host wakes up to 2 ms late.
LVDS_TEST(the_write_timer_locks_to_the_device_through_jitter) {
  using Span = ext::WriteTimer::Span;
  for (const Span device_period : {9'980'000ns, 10'020'000ns}) {
    ext::WriteTimer timer;
    ext::WriteTimer::Time gate;
    ext::WriteTimer::Time ended;
    timer.start(gate + 7ms, 10ms);
    for (int refresh = 0; refresh < 10'000; ++refresh, gate += device_period) {
      const Span jitter = refresh * 7919 % 2000 * 1us;
      CHECK_EQ(timer.catch_up(timer.due() + jitter, 10ms), 0);
      ended =
          std::max(gate, std::max(ended, timer.due()) + (refresh % 5 == 0 ? 25ms : 0ms)) + jitter;
      timer.taken(ended - timer.due());
      if (refresh > 400) CHECK_WITHIN((gate - timer.due()) / 1us, 13'000, 16'000);
      timer.advance(10ms);
    }
    CHECK_EQ(timer.catch_up(timer.due() + 31ms, 10ms), 3);
  }
}

}  // namespace
}  // namespace lvds::test
