// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/cadence/cadence.h"

#include <gst/base/gstbasesink.h>
#include <gst/check/gsttestclock.h>

#include <random>

#include "tests/support/rig.h"

namespace lvds::test {
namespace {

struct Breaks {
  int64_t seen = 0;
  double forced = 0;
};

Breaks breaks_in(const std::vector<int64_t>& first, double step) {
  const double pattern = std::round(2 * step) / 2;
  // In a 3:2 pattern two frames make five refreshes, and a break gains half a refresh.
  const size_t span = pattern == std::round(pattern) ? 1 : 2;
  Breaks breaks{.forced = std::abs(step - pattern) * static_cast<double>(first.size() * span)};
  for (size_t i = span; i < first.size(); ++i) {
    if (first[i] - first[i - span] != std::llround(pattern * static_cast<double>(span)))
      ++breaks.seen;
  }
  return breaks;
}

}  // namespace

void check_cadence(const std::vector<int64_t>& first, double step) {
  const Breaks breaks = breaks_in(first, step);
  CHECK_WITHIN(breaks.seen, 0, breaks.forced + 1);
}

std::string check_playback(const std::string& panel, int fps_n, int fps_d, int seconds,
                           double jitter_ms) {
  context(cat(panel, " at ", fps_n, "/", fps_d));
  const TempDir folder;

  Pipeline pipeline(cat("appsrc name=src ! lvdssink name=sink payload=rgb dither=none panel=",
                        shrunk_panel(folder, panel), " device=", folder.path("out")));
  const ObjectRef<GstClock> clock(gst_test_clock_new());
  GstTestClock* test_clock = GST_TEST_CLOCK(clock.get());
  gst_pipeline_use_clock(GST_PIPELINE(pipeline.get()), clock.get());
  pipeline.set_caps(tiny_caps(cat(fps_n, "/", fps_d)));
  pipeline.play();

  // Neighbours differ in the top bit of red, which every depth keeps.
  const double interval = 1e9 * fps_d / fps_n;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> jitter(-1e6 * jitter_ms, 1e6 * jitter_ms);
  for (int64_t i = 0; static_cast<double>(i) * interval < (seconds + 1) * 1e9; ++i) {
    const double pts = static_cast<double>(i) * interval + (i > 0 ? jitter(random) : 0);
    pipeline.push(
        frame_of(plain(i % 2 != 0 ? 0xFF0000 : 0), std::llround(pts), std::llround(interval)));
  }

  // Time moves only while the streaming and the presenting thread both wait for it.
  gst_test_clock_crank(test_clock);
  const auto latency =
      static_cast<double>(gst_base_sink_get_latency(GST_BASE_SINK(pipeline.element("sink"))));
  double worst = 0;
  double period = 0;
  for (double last_pts = 0; gst_clock_get_time(clock.get()) < seconds * guint64{GST_SECOND};) {
    gst_test_clock_wait_for_multiple_pending_ids(test_clock, 2, nullptr);
    const double pts = pipeline.stat("pts");
    if (std::exchange(last_pts, pts) != pts && pts > 2e8) {
      period = 1e9 / pipeline.stat("refresh-hz");
      const double due = std::round(pts / interval) * interval + latency;
      worst = std::max(worst, std::abs(static_cast<double>(gst_clock_get_time(clock.get())) - due));
    }
    gst_test_clock_crank(test_clock);
  }
  CHECK_EQ(pipeline.stat("frames-dropped") + pipeline.stat("underruns"), 0);
  pipeline.stop();
  CHECK_EQ(pipeline.error, "");
  CHECK_WITHIN(worst / period, 0, 1);

  const std::vector<uint32_t> shown = first_pixels(folder.path("out"));
  std::vector<int64_t> first;
  for (size_t i = 1; i < shown.size(); ++i) {
    if (shown[i] != shown[i - 1]) first.push_back(static_cast<int64_t>(i));
  }
  CHECK_NEAR(first.size(), (seconds * 1e9 - latency) / interval, 2);
  check_cadence(first, interval / period);
  const Breaks breaks = breaks_in(first, interval / period);
  return cat(panel, ": ", 1e9 / period, " Hz, ", breaks.seen, " breaks, ", breaks.forced,
             " forced, at most ", worst / period, " refreshes from its time");
}

}  // namespace lvds::test
