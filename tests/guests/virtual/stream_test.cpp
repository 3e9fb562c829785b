// SPDX-License-Identifier: LGPL-2.1-or-later
// The stream back end on a character device that behaves as XDMA does.
#include "tests/guests/virtual/dma_device.h"
#include "tests/guests/virtual/lines.h"

namespace lvds::test {
namespace {

using enum Signal;

// The LTA230AN03's figures, in ms.
constexpr double kLampToDataOff = 100;
constexpr double kDriverTimeout = 10'000;

struct Bench {
  Bench() { reset_lines(); }

  [[nodiscard]] std::unique_ptr<Player> start(const std::vector<Signal>& wired,
                                              const std::string& more = "") const {
    return std::make_unique<Player>(video, cat(panel, "sync=false device=", DmaDevice::kPath, " ",
                                               board_with(folder, gpio_keys(wired) + more)));
  }

  // The frame in each refresh that the device got. Only the last refresh may be cut short.
  [[nodiscard]] std::vector<int> frames_sent() const {
    const std::string bytes = device.bytes();
    std::vector<int> frames;
    for (size_t at = 0; at + wanted[0].size() <= bytes.size(); at += wanted[0].size()) {
      const auto found =
          std::find(wanted.begin(), wanted.end(), bytes.substr(at, wanted[0].size()));
      CHECK(found != wanted.end());
      frames.push_back(static_cast<int>(found - wanted.begin()));
    }
    return frames;
  }

  TempDir folder;
  std::string panel = small_panel(folder, "samsung-lta230an03", 128, 64) + "framing=active ";
  Video video = noise(128, 64, 60, 20);
  std::vector<std::string> wanted = captured(video, panel);
  DmaDevice device{128 * 64 * 4 * 60};
};

LVDS_TEST(short_and_refused_writes_lose_and_double_no_byte) {
  const Bench bench;
  CHECK_EQ(bench.start({})->play_to_end(), "");
  CHECK_EQ(bench.device.bytes().size() % bench.wanted[0].size(), 0);
  const std::vector<int> frames = without_repeats(bench.frames_sent());
  CHECK(frames.size() == 20 && std::is_sorted(frames.begin(), frames.end()));
  CHECK(bench.device.short_writes() > 20);
}

LVDS_TEST(after_one_failed_write_the_panel_is_fed_until_its_lamp_has_been_off) {
  Bench bench;
  const KernelTrace trace;
  const auto player = bench.start({Vdd, Backlight});
  player->show(0);
  bench.device.fail({.error = EIO});
  CHECK_HAS(player->wait(), "Cannot write to /dev/xdma0_h2c_0: Input/output error");
  await("VDD to fall", [] { return !is_high(Vdd); });
  const auto [vdd_on, vdd_off] = trace.pulse(Vdd);
  const auto [lamp_on, lamp_off] = trace.pulse(Backlight);
  CHECK_WITHIN(bench.device.first_write_ms() - vdd_on, 10, 50);
  CHECK(lamp_on - bench.device.first_write_ms() >= 1000);
  CHECK(bench.device.last_write_ms() - lamp_off >= kLampToDataOff);
  CHECK_WITHIN(vdd_off - bench.device.last_write_ms(), 0, 50);
  CHECK_EQ(bench.frames_sent().size() * bench.wanted[0].size(), bench.device.bytes().size());
}

LVDS_TEST(the_drivers_timeout_is_an_error) {
  for (const auto& [error, text] :
       {std::pair{EIO, "Input/output error"}, {ETIMEDOUT, "Connection timed out"}}) {
    Bench bench;
    const auto player = bench.start({});
    player->show(0);
    bench.device.fail({error, kDriverTimeout, false, true});
    CHECK_HAS(player->wait(), cat(DmaDevice::kPath, ": ", text));
    const double stopping = now_ms();
    player->stop();
    CHECK(now_ms() - stopping < kDriverTimeout / 2);
    CHECK(!bench.frames_sent().empty());
  }
}

LVDS_TEST(a_dead_device_turns_the_panel_off_before_its_driver_gives_up) {
  Bench bench;
  const KernelTrace trace;
  const auto player = bench.start({Vdd, Backlight});
  player->show(0);
  bench.device.fail({ETIMEDOUT, kDriverTimeout, false, true});
  const double died = now_ms();
  CHECK_HAS(player->wait(), "/dev/xdma0_h2c_0 has taken no refresh for 2 s");
  await("VDD to fall", [] { return !is_high(Vdd); });
  CHECK(trace.pulse(Vdd).second - trace.pulse(Backlight).second >= kLampToDataOff);
  CHECK(trace.pulse(Vdd).second - died < kDriverTimeout / 2);
}

LVDS_TEST(a_stop_does_not_wait_for_a_blocked_write) {
  for (const bool interruptible : {true, false}) {
    context(interruptible ? "interruptible" : "not interruptible");
    Bench bench;
    const KernelTrace trace;
    const auto player = bench.start({Vdd, Backlight});
    player->show(0);
    bench.device.fail({ETIMEDOUT, kDriverTimeout, interruptible, true});
    const double stopping = now_ms();
    player->stop();
    CHECK(now_ms() - stopping < kDriverTimeout / 2);
    CHECK_EQ(player->error, "");
    CHECK(trace.pulse(Vdd).second - trace.pulse(Backlight).second >= kLampToDataOff);
  }
}

LVDS_TEST(a_link_that_is_too_slow_turns_the_lamp_off) {
  Bench bench;
  const KernelTrace trace;
  const auto player = bench.start({Vdd, Backlight});
  player->show(0);
  bench.device.set_speed(128 * 64 * 4 * 30);  // the panel takes no less than 48 Hz
  CHECK_HAS(player->wait(), "/dev/xdma0_h2c_0 is too slow");
  CHECK(!is_high(Backlight));
  await("VDD to fall", [] { return !is_high(Vdd); });
  CHECK(trace.pulse(Vdd).second > bench.device.last_write_ms());
}

LVDS_TEST(a_synchronous_stream_opens_and_is_closed_and_drained_before_vdd_falls) {
  Bench bench;
  bench.device.refuse_nonblocking_opens();
  const KernelTrace trace;
  const auto player = bench.start({Vdd, Backlight}, "[link]\ndrain-ms = 20\n");
  player->show(0);
  player->stop();
  CHECK_EQ(player->error, "");
  CHECK_EQ(bench.frames_sent().size() * bench.wanted[0].size(), bench.device.bytes().size());
  CHECK_WITHIN(trace.pulse(Vdd).second - bench.device.closed_ms(), 20, 50);
  CHECK(bench.device.closed_ms() >= bench.device.last_write_ms());
}

LVDS_TEST(a_node_of_another_subsystem_is_refused) {
  CHECK_HAS(error_with("panel=samsung-lta230an03 device=/dev/gpiochip0"),
            "belongs to the kernel's gpio subsystem");
}

LVDS_TEST(two_sinks_cannot_share_the_device) {
  const Bench bench;
  const auto first = bench.start({});
  first->show(0);
  CHECK_HAS(bench.start({})->play_to_end(), "/dev/xdma0_h2c_0 is busy");
}

}  // namespace
}  // namespace lvds::test
