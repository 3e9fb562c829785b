// SPDX-License-Identifier: LGPL-2.1-or-later
// The power sequence, as the kernel's own trace of the GPIO lines and the video driver shows it.
#include <csignal>
#include <cstdio>

#include "tests/guests/virtual/card.h"
#include "tests/guests/virtual/lines.h"
#include "tests/guests/virtual/vivid.h"

namespace lvds::test {
namespace {

using enum Signal;

constexpr double kAny = 1e9;

// From the datasheets, in ms.
struct Panel {
  const char* name;
  std::vector<Signal> wired;
  Signal high_pin;  // one that is high with the settings below
  const char* settings;
  double vdd_to_data;
  double vdd_to_data_max;
  double data_to_lamp;
  double lamp_to_data_off;
  double data_to_vdd_off_max;
  double off_time;
  v4l2_bt_timings timings;
};

const std::array<Panel, 2> kPanels{{
    {"samsung-lta230an03",
     {Vdd, Backlight, LvdsSelect},
     LvdsSelect,
     "mapping=vesa",
     10 + 10,  // with the rise
     50,
     1000,
     100,
     50,
     1000,
     {.width = 1366,
      .height = 768,
      .pixelclock = 78'000'000,
      .hfrontporch = 258,
      .vfrontporch = 34,
      .standards = V4L2_DV_BT_STD_CVT}},
    {"lg-lc320wud",
     {Vdd, InverterPower, Backlight, LvdsSelect, BitSelect, OpcEnable},
     LvdsSelect,
     "mapping=jeida",
     20 + 0.5,
     kAny,
     200,
     200,
     kAny,
     2000,
     {.width = 1920,
      .height = 1080,
      .pixelclock = 297'000'000,
      .hfrontporch = 280,
      .vfrontporch = 45,
      .standards = V4L2_DV_BT_STD_CVT}},
}};

// A panel on vivid, whose trace events tell when its link starts and stops.
struct Bench {
  explicit Bench(const Panel& used) : panel(used) {
    context(panel.name);
    reset_lines();
    set_timings(kSinglePlanar.output, panel.timings);
    trace.emplace();
  }

  [[nodiscard]] std::string properties(const char* device = kSinglePlanar.output) const {
    return cat("panel=", panel.name, " ", panel.settings, " device=", device,
               " framing=active bit-depth=8 render-rectangle=<0,0,1,1> ",
               board_with(folder, gpio_keys(panel.wired)));
  }

  // Returns once the backlight is on.
  [[nodiscard]] std::unique_ptr<Player> start(const char* device = kSinglePlanar.output) const {
    auto player = std::make_unique<Player>(noise(1, 1, 60, 1), properties(device));
    player->show(0);
    CHECK(is_high(Backlight));
    return player;
  }

  // One whole cycle since `since_ms`. Returns when VDD rose and fell.
  std::pair<double, double> check_cycle(const char* label, double data_on, double data_off,
                                        double since_ms = 0) const {
    const auto [vdd_on, vdd_off] = trace->pulse(Vdd, since_ms);
    const auto [lamp_on, lamp_off] = trace->pulse(Backlight, since_ms);
    const auto [pin_on, pin_off] = trace->pulse(panel.high_pin, since_ms);
    std::printf("%s, %s: VDD %.1f data %.1f lamp; lamp off %.1f data off %.1f VDD off (ms)\n",
                panel.name, label, data_on - vdd_on, lamp_on - data_on, data_off - lamp_off,
                vdd_off - data_off);
    std::fflush(stdout);
    CHECK_WITHIN(data_on - vdd_on, panel.vdd_to_data, panel.vdd_to_data_max);
    CHECK_WITHIN(lamp_on - data_on, panel.data_to_lamp, kAny);
    CHECK_WITHIN(data_off - lamp_off, panel.lamp_to_data_off, kAny);
    CHECK_WITHIN(vdd_off - data_off, 0.001, panel.data_to_vdd_off_max);
    CHECK(vdd_on < pin_on && pin_on < data_on && data_off < pin_off && pin_off < vdd_off);
    if (holds(panel.wired, InverterPower)) {
      const auto [inverter_on, inverter_off] = trace->pulse(InverterPower, since_ms);
      CHECK_WITHIN(lamp_on - inverter_on, 500, kAny);
      CHECK_WITHIN(lamp_on - vdd_on, 0, 5000);
      CHECK(vdd_on < inverter_on && lamp_off < inverter_off && inverter_off < vdd_off);
    }
    return {vdd_on, vdd_off};
  }

  // vivid gets its first buffer as it starts, and gives its last one back as it stops.
  std::pair<double, double> check_cycle(const char* label, double since_ms = 0) const {
    const auto queued = KernelTrace::events("vb2_buf_queue");
    const auto first = std::find_if(queued.begin(), queued.end(),
                                    [&](const auto& event) { return event.ms > since_ms; });
    CHECK(first != queued.end());
    return check_cycle(label, first->ms, KernelTrace::events("vb2_buf_done").back().ms, since_ms);
  }

  const Panel& panel;
  TempDir folder;
  std::optional<KernelTrace> trace;
};

LVDS_TEST(a_normal_stop_and_a_quick_restart) {
  for (const Panel& panel : kPanels) {
    const Bench bench(panel);
    bench.start()->stop();
    const double off = bench.check_cycle("normal stop").second;
    bench.start()->stop();
    CHECK_WITHIN(bench.check_cycle("restart", off).first - off, panel.off_time, kAny);
  }
}

LVDS_TEST(a_device_error) {
  for (const Panel& panel : kPanels) {
    const Bench bench(panel);
    const auto player = bench.start();
    break_queue(kSinglePlanar);
    CHECK_HAS(player->wait(), "/dev/video0");
    // With no help from the application.
    await("VDD to fall", [] { return !is_high(Vdd); });
    bench.check_cycle("device error");
  }
}

LVDS_TEST(a_start_after_kill_9_with_lines_that_stay) {
  for (const Panel& panel : kPanels) {
    const Bench bench(panel);
    {
      const Child killed = launched_sink(bench.properties(), false);
      await("the backlight", [] { return is_high(Backlight); });
      hold_lines();
    }
    CHECK(is_high(Vdd) && is_high(Backlight));
    bench.start()->stop();
    const auto vdd = bench.trace->edges(line_of(Vdd));
    const auto lamp = bench.trace->edges(line_of(Backlight));
    CHECK(vdd.size() == 4 && lamp.size() == 4);
    CHECK_WITHIN(vdd[1].ms - lamp[1].ms, panel.lamp_to_data_off, kAny);
    CHECK(bench.trace->edges(line_of(panel.high_pin)).at(1).ms < vdd[1].ms);
    CHECK_WITHIN(bench.check_cycle("after kill -9", vdd[1].ms).first - vdd[1].ms, panel.off_time,
                 kAny);
  }
}

LVDS_TEST(a_start_after_kill_9_with_lines_that_fall) {
  for (const Panel& panel : kPanels) {
    Bench bench(panel);
    // An old record of a clean stop must not shorten the wait.
    bench.start()->stop();
    {
      const Child killed = launched_sink(bench.properties(), false);
      await("the backlight", [] { return is_high(Backlight); });
    }
    const double died = now_ms();
    CHECK(!is_high(Vdd));
    bench.trace.emplace();
    bench.start()->stop();
    CHECK_WITHIN(bench.check_cycle("after kill -9").first - died, panel.off_time, kAny);
  }
}

LVDS_TEST(the_guardian_takes_the_panel_down_after_a_kill) {
  for (const Panel& panel : kPanels) {
    for (const int signal : {SIGTERM, SIGKILL}) {
      const Console console;
      const Bench bench(panel);
      Child player = launched_sink(bench.properties(kCard));
      await("the backlight", [] { return is_high(Backlight); });
      const double period = 1000 / console.refresh_hz();
      player.end_with(signal);
      await("VDD to fall", [] { return !is_high(Vdd); });
      CHECK(!console.is_active());
      const double vdd_on = bench.trace->pulse(Vdd).first;
      auto blanks = KernelTrace::events("drm_vblank_event");
      std::erase_if(blanks,
                    [&](const auto& blank) { return blank.ms < vdd_on - panel.off_time / 2; });
      bench.check_cycle("guardian", blanks.at(0).ms - period, blanks.back().ms);
    }
  }
}

LVDS_TEST(a_start_waits_for_the_guardian_of_a_v4l2_device) {
  const Bench bench(kPanels[1]);
  Child player = launched_sink(bench.properties());
  await("the backlight", [] { return is_high(Backlight); });
  player.end_with(SIGKILL);
  bench.start()->stop();
  const auto vdd = bench.trace->edges(line_of(Vdd));
  CHECK_EQ(vdd.size(), 4);
  CHECK_WITHIN(vdd[1].ms - bench.trace->edges(line_of(Backlight)).at(1).ms,
               bench.panel.lamp_to_data_off, kAny);
  CHECK_WITHIN(bench.check_cycle("after the guardian", vdd[1].ms).first - vdd[1].ms,
               bench.panel.off_time, kAny);
}

LVDS_TEST(the_data_waits_for_the_rise_that_the_board_states) {
  for (const int rise : {0, 30}) {
    const Bench bench(kPanels[0]);
    const TempDir folder;
    Player player(noise(1, 1, 60, 1),
                  bench.properties() + board_with(folder, cat(gpio_keys(bench.panel.wired),
                                                              "[power]\nvdd-rise-ms = ", rise)));
    player.show(0);
    player.stop();
    CHECK_WITHIN(KernelTrace::events("vb2_buf_queue").at(0).ms - bench.trace->pulse(Vdd).first,
                 rise + 10, rise + 13);
  }
}

LVDS_TEST(a_v4l2_driver_always_has_a_buffer_waiting_behind_the_next) {
  const Bench bench(kPanels[0]);
  const auto player = bench.start();
  const auto queued = KernelTrace::events("vb2_buf_queue");
  const auto done = KernelTrace::events("vb2_buf_done");
  // When a buffer comes back, the two after it have been queued.
  CHECK(done.size() > 30);
  for (size_t i = 1; i + 2 < queued.size() && i < done.size(); ++i)
    CHECK(queued[i + 2].ms < done[i].ms);
}

LVDS_TEST(ctrl_c_under_gst_launch_is_a_normal_stop) {
  const Bench bench(kPanels[0]);
  Child launched = launched_sink(bench.properties());
  await("the backlight", [] { return is_high(Backlight); });
  sleep_ms(200);
  CHECK_EQ(launched.end_with(SIGINT), 0);
  bench.check_cycle("Ctrl-C");
}

LVDS_TEST(on_kms_the_link_runs_only_while_the_panel_has_power) {
  for (const Panel& panel : kPanels) {
    const Console console;
    const Bench bench(panel);
    const auto player = bench.start(kCard);
    const double period = 1000 / console.refresh_hz();
    player->stop();
    CHECK(console.is_back() && !console.is_active());
    // vkms's first blank comes one refresh after it starts, and it stops within one after its last.
    const double vdd_on = bench.trace->pulse(Vdd).first;
    auto blanks = KernelTrace::events("drm_vblank_event");
    std::erase_if(blanks,
                  [&](const auto& blank) { return blank.ms < vdd_on - panel.off_time / 2; });
    bench.check_cycle("KMS", blanks.at(0).ms - period, blanks.back().ms);
  }
}

LVDS_TEST(losing_the_drm_master_takes_the_panel_down) {
  const Console console(true);
  const Bench bench(kPanels[0]);
  Player player(noise(1, 1, 60, 1), cat(bench.properties("auto"), "fd=", console.fd()));
  player.show(0);
  CHECK_EQ(drmDropMaster(console.fd()), 0);
  CHECK_HAS(player.wait(), "Another process has become the DRM master");
  await("VDD to fall", [] { return !is_high(Vdd); });
  CHECK_WITHIN(bench.trace->pulse(Vdd).second - bench.trace->pulse(Backlight).second,
               bench.panel.lamp_to_data_off, kAny);
}

LVDS_TEST(a_panel_that_has_been_off_long_enough_starts_at_once) {
  const Bench bench(kPanels[0]);
  bench.start()->stop();
  sleep_ms(bench.panel.off_time + 10);
  const double asked = now_ms();
  bench.start()->stop();
  const auto [vdd_on, vdd_off] = bench.check_cycle("rested", asked);
  CHECK(vdd_on - asked < bench.panel.off_time);
}

LVDS_TEST(the_buffers_that_start_a_v4l2_driver_are_drawn_before_vdd) {
  for (const char* sync : {"sync=true", "sync=false"}) {
    const Bench bench(kPanels[0]);
    Player player(noise(1, 1, 60, 1), bench.properties() + sync);
    player.send(0);
    // With no record of the last power-off, VDD stays off for a second.
    sleep_ms(bench.panel.off_time / 2);
    CHECK(!is_high(Vdd));
    CHECK_EQ(player.stat("draws"), 3);
  }
}

LVDS_TEST(a_second_sink_is_refused_and_moves_no_line) {
  const Bench bench(kPanels[0]);
  const auto first = bench.start();
  const std::string error = error_with(bench.properties("/dev/null"));
  CHECK_HAS(error, "line 0 of /dev/gpiochip0 (vdd)");
  CHECK_HAS(error, "in use by 'lvds-vdd'. Stop that program");
  first->stop();
  bench.check_cycle("two sinks");
}

LVDS_TEST(pause_and_flush_keep_the_power_on) {
  const Bench bench(kPanels[0]);
  const auto player = bench.start();
  gst_element_set_state(player->get(), GST_STATE_PAUSED);
  sleep_ms(3000);
  gst_element_send_event(player->get(), gst_event_new_flush_start());
  gst_element_send_event(player->get(), gst_event_new_flush_stop(TRUE));
  sleep_ms(3000);
  CHECK(is_high(Backlight));
  player->stop();
  CHECK_EQ(player->error, "");
  bench.check_cycle("paused");
}

LVDS_TEST(a_stop_while_the_panel_comes_up_lights_nothing) {
  for (const bool powered : {false, true}) {
    const Bench bench(kPanels[0]);
    Player player(noise(1, 1, 60, 1), bench.properties());
    player.send(0);
    if (powered) await("VDD", [] { return is_high(Vdd); });
    sleep_ms(300);
    player.stop();
    CHECK_EQ(bench.trace->edges(line_of(Vdd)).size(), powered ? 2 : 0);
    CHECK(bench.trace->edges(line_of(Backlight)).empty());
  }
}

LVDS_TEST(a_backlight_that_is_on_at_the_start_waits_for_late_video) {
  Bench bench(kPanels[0]);
  pull(line_of(Backlight), true);
  bench.trace.emplace();
  Player player(noise(1, 1, 60, 1), bench.properties());
  sleep_ms(500);
  CHECK(!is_high(Backlight) && !is_high(Vdd));
  const double sent = now_ms();
  player.show(0);
  player.stop();
  CHECK_EQ(bench.trace->edges(line_of(Backlight)).size(), 3);
  bench.check_cycle("late video", sent);
}

}  // namespace
}  // namespace lvds::test
