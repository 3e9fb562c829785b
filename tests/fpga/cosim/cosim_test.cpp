// SPDX-License-Identifier: LGPL-2.1-or-later
// The real sink, XDMA's stand-in and the reference design, judged at the panel's connector.
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "tests/fpga/cosim/show.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

using enum Signal;

// The bits of the status register.
constexpr uint32_t kUnderrun = 2;
constexpr uint32_t kTripped = 4;
constexpr uint32_t kRefused = 8;

double picture_bytes(const Card& card) {
  return static_cast<double>(card.link.word_bytes()) * card.profile.width * card.profile.height;
}

// Each of these frames was seen in turn, exactly, for this many refreshes. The first and the last
// of a stream last until it starts and stops.
void check_cadence(const Show& show, int first, int last, int refreshes) {
  const std::vector<Show::Run> runs = show.runs();
  for (int frame = first; frame <= last; ++frame) {
    context(cat("frame ", frame));
    CHECK(frame < std::ssize(runs));
    CHECK_EQ(runs[frame].frame, frame);
    CHECK_EQ(runs[frame].refreshes, refreshes);
  }
  context("");
}

// Frames may be missing, but each that was seen is exact and in order.
void check_order(const Show& show, int last) {
  int before = -1;
  for (const Show::Run& run : show.runs()) CHECK(std::exchange(before, run.frame) < run.frame);
  CHECK(before >= last);
}

void check_rules(const Card& card) {
  CHECK(card.probe.time_of(Backlight, true) > 0);
  CHECK_EQ(card.probe.broken_rules(card.now_ms()), "");
}

// The one case that tests/fpga/run also has for other parameters, and for a shipped panel.
LVDS_TEST(film_arrives_exactly_through_stops_resends_and_timeouts) {
  Card card;
  const bool small = picture_bytes(card) < 1e6;
  const int frames = small ? 72 : 8;
  // A picture takes a refresh and a quarter at 120 Hz, as over four lanes of PCIe 2.
  card.xdma.habits = {.piece_bytes = small ? 4096U : 8U << 20,
                      .bytes_a_second = picture_bytes(card) * 96,
                      .stop_every = 4,
                      .stop_ms = 2,
                      .abort_every = small ? 12 : 16,
                      .timeout_every = small ? 24 : 16,
                      .timeout_ms = 5};
  Show show(card);
  show.play(frames, 24);
  show.await_frame(frames - 2);
  CHECK_EQ(show.finish(), "");
  check_rules(card);
  const std::vector<Show::Run> runs = show.runs();
  CHECK_EQ(runs.size(), frames);
  CHECK_EQ(runs.back().frame, frames - 1);
  check_cadence(show, 1, frames - 2, card.profile.bands[0].rate_hz.typical > 100 ? 5 : 2);
  CHECK_EQ(card.registers.get(Register::Id), 0x5344564C);
  CHECK_EQ(card.registers.get(Register::Status), 0);
  CHECK_EQ(card.registers.get(Register::Late), 0);
  const Xdma::Counts& met = card.xdma.counts;
  CHECK(met.stops > 0 && met.resends > 0 && met.timeouts > 0);
  CHECK(card.registers.get(Register::Dropped) > 0);
  g_print("%zu refreshes in %.0f ms, through %d stops, %d resends and %d timeouts\n",
          card.probe.pictures.size(), card.now_ms(), met.stops, met.resends, met.timeouts);
}

LVDS_TEST(a_picture_is_sent_once_and_signals_abort_none) {
  Card card;
  struct sigaction action {};
  action.sa_handler = [](int) {};
  sigaction(SIGUSR1, &action, nullptr);
  card.xdma.habits.bytes_a_second = picture_bytes(card) * 60;
  Show show(card);
  show.play(20, 30);
  show.await_frame(0);
  for (int i = 0; i < 100; ++i, Card::pass(3)) {
    for (const int thread : thread_ids()) tgkill(getpid(), thread, SIGUSR1);
  }
  CHECK_EQ(show.finish(), "");
  check_rules(card);
  check_cadence(show, 1, 18, 2);
  CHECK_EQ(card.xdma.counts.signals, 0);
  // The preroll is a picture too. Each has a header and padding, and each refresh has a header.
  CHECK_WITHIN(card.xdma.counts.bytes, 20 * picture_bytes(card),
               21 * (picture_bytes(card) + 128) + 64 * (card.probe.pictures.size() + 2));
}

// Over this time the two clocks part by more than the device's lead.
LVDS_TEST(the_sink_follows_the_cards_clock) {
  for (const double speed : {0.996, 1.004}) {
    Card card(speed);
    card.xdma.habits.bytes_a_second = picture_bytes(card) * 40;
    Show show(card);
    show.play(450, 30);
    CHECK_EQ(show.finish(), "");
    context(cat("at a speed of ", speed));
    check_rules(card);
    CHECK_EQ(card.registers.get(Register::Late), 0);
    const std::vector<Show::Run> runs = show.runs();
    CHECK_EQ(runs.size(), 450);
    int breaks = 0;
    for (int frame = 1; frame < 449; ++frame) {
      CHECK_EQ(runs[frame].frame, frame);
      CHECK_NEAR(show.lateness_ms(runs[frame]), show.lateness_ms(runs[1]), 1000.0 / 60 * 1.5);
      breaks += runs[frame].refreshes != 2 ? 1 : 0;
    }
    // 0.4% of 900 refreshes must be left out or put in, and no more.
    CHECK_WITHIN(breaks, 2, 4);
  }
}

LVDS_TEST(a_picture_in_every_refresh_and_a_new_mode_on_crossed_lanes) {
  Card card;
  card.probe.crossed = true;
  card.xdma.habits.bytes_a_second = picture_bytes(card) * 70;
  Show show(card, "", "lane-order = 0 2 1\ninverted-lanes = 1");
  show.play(60, 60);
  show.play(12, 24);
  CHECK_EQ(show.finish(), "");
  check_rules(card);
  check_cadence(show, 1, 58, 1);
  check_cadence(show, 61, 70, 2);
  CHECK_NEAR(card.probe.time_of(Odsel, true), show.runs().at(60).start_ms, 0.1);
}

LVDS_TEST(odsel_follows_a_host_that_missed_the_new_mode) {
  Card card;
  Show show(card);
  show.play(20, 30);
  show.await_frame(2);
  const double asked = card.now_ms();
  card.registers.set_pins(card.registers.get(Register::Pins) | 8);
  card.await("ODSEL to rise", [&] { return card.probe.is_high(Odsel); });
  CHECK_NEAR(card.probe.time_of(Odsel, true) - asked, 100, 6);
}

LVDS_TEST(a_picture_that_uses_up_its_resends_is_the_only_one_lost) {
  Card card;
  card.xdma.habits.piece_bytes = 4096;
  Show show(card);
  show.play(30, 30);
  for (const auto& [frame, aborts] : {std::pair{3, 4}, {15, 3}}) {
    show.await_frame(frame);
    card.xdma.habits.aborts_to_come = aborts;
  }
  CHECK_EQ(show.finish(), "");
  check_rules(card);
  check_order(show, 29);
  CHECK_EQ(card.xdma.counts.resends, 7);
  CHECK_EQ(show.runs().size(), 29);
}

LVDS_TEST(after_a_long_timeout_the_cadence_comes_back) {
  Card card;
  Show show(card);
  show.play(90, 30);
  show.await_frame(10);
  card.xdma.habits.timeout_every = 1;
  card.xdma.habits.timeout_ms = 400;
  card.await("a timeout", [&] { return card.xdma.counts.timeouts > 0; });
  card.xdma.habits.timeout_every = 0;
  CHECK_EQ(show.finish(), "");
  check_rules(card);
  check_order(show, 89);
  CHECK(card.registers.get(Register::Late) > 0);
  const std::vector<Show::Run> runs = show.runs();
  for (auto run = runs.end() - 30; run != runs.end() - 1; ++run) {
    CHECK_EQ(run->refreshes, 2);
    CHECK_NEAR(show.lateness_ms(*run), show.lateness_ms(runs[1]), 1000.0 / 60);
  }
}

LVDS_TEST(a_link_that_is_too_slow_is_an_error_and_the_panel_goes_down_in_order) {
  for (const auto& [fps, share] : {std::pair{60, 0.75}, {60, 0.93}, {30, 0.75}}) {
    context(cat(share, " of ", fps, " fps"));
    Card card;
    Show show(card);
    show.play(10 * fps, fps);
    show.await_frame(5);
    card.xdma.habits.bytes_a_second = (picture_bytes(card) + 128) * fps * share;
    const std::string error = show.pipeline.wait();
    CHECK_HAS(error, "is too slow: it takes the video at ");
    // A sink that is behind leaves out repeats, which makes the link look slower still.
    CHECK_WITHIN(std::stoi(error.substr(error.find('%') - 2)), 100 * share - (fps < 60 ? 10 : 3),
                 100 * share + 3);
    Card::pass(1);
    CHECK(!card.probe.is_high(Backlight));
    card.await("VDD to fall", [&] { return !card.probe.is_high(Vdd); });
    check_rules(card);
    check_order(show, 5);
  }
}

LVDS_TEST(a_silent_host_leaves_the_raster_and_then_the_design_powers_down) {
  Card card;
  Show show(card);
  show.play(10, 30);
  show.await_frame(5);
  card.xdma.habits.mute = card.registers.cut = true;
  const double silent = card.now_ms();
  const size_t before = card.probe.pictures.size();
  card.await("VDD to fall", [&] { return !card.probe.is_high(Vdd); });
  Card::pass(100);
  check_rules(card);
  check_order(show, 5);
  CHECK_NEAR(card.probe.time_of(Backlight, false) - silent, 2500, 20);
  CHECK_NEAR(card.probe.pictures.size() - before, 2.6 * 60, 3);
  CHECK_EQ(card.registers.get(Register::Status), kTripped);

  // The next player finds the pins off, and needs no reset.
  show.pipeline.stop();
  card.xdma.habits.mute = card.registers.cut = false;
  Card::pass(100);
  card.probe.pictures.clear();
  Show next(card);
  next.play(6, 30);
  CHECK_EQ(next.finish(), "");
  check_rules(card);
  check_cadence(next, 1, 4, 2);
  CHECK_EQ(card.registers.get(Register::Status), 0);
}

// The stop record never comes, as when the pins are switched by another program.
LVDS_TEST(the_link_stops_before_vdd_falls_whatever_the_host_does) {
  for (const bool all_at_once : {false, true}) {
    context(all_at_once ? "all at once" : "in order");
    Card card;
    Show show(card);
    show.play(10, 30);
    show.await_frame(5);
    card.xdma.habits.mute = true;
    all_at_once ? card.registers.set_pins(0) : show.pipeline.stop();
    card.await("VDD to fall", [&] { return !card.probe.is_high(Vdd); });
    // The dark panel's last refresh may be cut short, and that is all.
    const std::string broken = card.probe.broken_rules(card.now_ms());
    const bool cut_short = broken.starts_with("[cut-short]") && broken.rfind('[') == 0;
    CHECK_EQ(cut_short && !all_at_once ? "" : broken, "");
  }
}

LVDS_TEST(a_dead_engine_turns_the_panel_off) {
  Card card;
  Show show(card);
  show.play(300, 30);
  show.await_frame(5);
  card.xdma.habits.timeout_every = 1;
  CHECK_HAS(show.pipeline.wait(), "has taken no refresh for 2 s");
  card.await("VDD to fall", [&] { return !card.probe.is_high(Vdd); });
  CHECK(card.probe.time_of(Data, false) - card.probe.time_of(Backlight, false) >= 100);
  CHECK_WITHIN(card.probe.time_of(Vdd, false) - card.probe.time_of(Data, false), 0.01, 50);
  check_order(show, 5);
}

LVDS_TEST(a_slow_memory_spoils_pictures_but_not_the_raster) {
  Card card;
  Show show(card);
  show.play(20, 30);
  show.await_frame(5);
  card.memory.stalled = true;
  Card::pass(60);
  card.memory.stalled = false;
  CHECK_EQ(show.finish(), "");
  check_rules(card);
  CHECK_EQ(card.registers.get(Register::Status), kUnderrun);
  const std::vector<Show::Run> runs = show.runs();
  for (int back = 1; back <= 6; ++back) CHECK_EQ(runs[runs.size() - back].frame, 20 - back);
}

LVDS_TEST(a_stream_for_another_design_never_lights_the_panel) {
  Card card;
  Show show(card, "bit-depth=10");
  show.play(10, 30);
  CHECK_HAS(show.pipeline.wait(), "has taken no refresh for 2 s");
  card.await("VDD to fall", [&] { return !card.probe.is_high(Vdd); });
  CHECK(card.probe.time_of(Data, true) < 0 && card.probe.time_of(Backlight, true) < 0);
  Card::pass(20);
  CHECK_EQ(card.registers.get(Register::Status), kRefused);
}

}  // namespace
}  // namespace lvds::test
