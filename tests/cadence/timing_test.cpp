// SPDX-License-Identifier: LGPL-2.1-or-later
// Cadence, latency and QoS.
#include <gst/base/gstbasesink.h>
#include <gst/check/gsttestclock.h>

#include <atomic>
#include <random>

#include "cadence/clock_offset.h"
#include "cadence/refresh.h"
#include "cadence/timeline.h"
#include "tests/cadence/cadence.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

LVDS_TEST(the_cadence_is_steady_under_timestamp_jitter) {
  check_playback("cmo-v315b3-ln3", 25, 1, 20, 3);
  check_playback("samsung-lsc460hj03", 24, 1, 20, 2.5);
  check_playback("samsung-lsc460hj03", 24000, 1001, 60, 0.5);
  check_playback("samsung-lta230an03", 24000, 1001, 60, 0.5);
  check_playback("lg-lc320wud", 24, 1, 20, 1);
}

LVDS_TEST(six_hundred_frames_at_sixty_are_ten_seconds_of_pictures) {
  check_playback("samsung-lta230an03", 60, 1, 10);
}

// The device's refreshes are seen up to 1 ms late, and timestamps are cut to whole milliseconds.
LVDS_TEST(the_cadence_is_steady_on_a_device_clock_that_drifts) {
  for (const auto& [fps, hz] : {std::pair{25.0, 50.0}, {24.0, 60.0}, {24.0, 120.0}}) {
    for (const double ppm : {-300, -40, 40, 300}) {
      context(cat(fps, " fps on ", hz, " Hz, ", ppm, " ppm"));
      const double period = 1e9 / hz * (1 + ppm / 1e6);
      std::mt19937 random(2);
      Timeline timeline;
      timeline.set_period(0, 1e9 / hz);
      std::vector<int64_t> first;
      int64_t refresh = 0;
      for (int frame = 0; frame < 20'000; ++frame) {
        const double due = frame * 1e9 / fps;
        for (; static_cast<double>(refresh + 3) * period < due; ++refresh) {
          const int64_t seen = std::llround(static_cast<double>(refresh) * period);
          CHECK_EQ(timeline.observe(refresh, seen + static_cast<int64_t>(random() % 1'000'000)), 0);
        }
        first.push_back(timeline.place(std::llround(due / 1e6) * 1'000'000, 1e9 / fps));
        CHECK_NEAR(static_cast<double>(first.back()), due / period, 1);
      }
      check_cadence(first, 1e9 / fps / period);
    }
  }
}

// The base class waits as GstSystemClock does: for the time that is left by its last reading.
LVDS_TEST(the_cadence_is_even_on_a_clock_that_moves_in_steps) {
  for (const auto& [fps, hz] : {std::pair{25, 50}, {24, 60}, {30, 60}, {60, 60}}) {
    for (const int64_t step :
         {1, 10'000'000, 21'333'333, 23'219'955, 42'666'667, 43'000'000, 50'000'000}) {
      for (const int64_t phase : {0, 4'000'000, 9'000'000, 13'000'000}) {
        context(cat(fps, " fps, steps of ", step, " ns, phase ", phase));
        const double period = 1e9 / hz;
        const auto clock = [&](int64_t steady) { return steady / step * step; };
        const auto vblank = [&](int64_t n) {
          return phase + std::llround(static_cast<double>(n) * period);
        };
        Timeline timeline;
        timeline.set_period(0, period);
        ClockOffset offset;
        std::vector<int64_t> first;
        int64_t now = 0;
        int64_t seen = 0;
        for (int64_t frame = 0; frame < 60L * fps; ++frame) {
          const int64_t asked = frame * 1'000'000'000 / fps;
          const int64_t due = asked + std::llround(kLeadRefreshes * period) + 10'000'000;
          while (clock(now) < asked) now += asked - clock(now);
          const int64_t ahead = offset.add(clock(now), now);
          for (; vblank(seen) <= now; ++seen) timeline.observe(seen, vblank(seen) + ahead);
          const int64_t refresh = timeline.place(due, 1e9 / fps);
          if (frame < 2L * fps) continue;
          first.push_back(refresh);
          CHECK(refresh > seen);
          CHECK_WITHIN(vblank(refresh) - due, -period, static_cast<double>(step) + period);
        }
        check_cadence(first, 1.0 * hz / fps);
      }
    }
  }
}

LVDS_TEST(a_live_pipeline_is_told_the_render_delay) {
  const TempDir folder;
  Pipeline pipeline(cat("videotestsrc is-live=true num-buffers=25 ! ", tiny_caps("25/1"),
                        " ! queue ! lvdssink name=sink device=virtual render-delay=5000000 panel=",
                        folder.write("p.panel", tiny_profile())));
  pipeline.play();
  CHECK_EQ(pipeline.wait(), "");
  CHECK(pipeline.stat("frames-shown") > 0);
  const MiniRef<GstQuery> query(gst_query_new_latency());
  CHECK(gst_element_query(pipeline.get(), query.get()));
  GstClockTime least = 0;
  gst_query_parse_latency(query.get(), nullptr, &least, nullptr);
  // The user's 5 ms, three refreshes at 50 Hz, and 10 ms.
  const GstClockTime delay =
      gst_base_sink_get_render_delay(GST_BASE_SINK(pipeline.element("sink")));
  CHECK_EQ(delay, 75 * GST_MSECOND);
  CHECK(least >= delay + 40 * GST_MSECOND);
  CHECK_EQ(gst_base_sink_get_latency(GST_BASE_SINK(pipeline.element("sink"))), least);
}

LVDS_TEST(qos_calls_a_frame_late_only_after_its_time) {
  const TempDir folder;
  Pipeline pipeline(cat("appsrc name=src ! lvdssink name=sink device=/dev/null panel=",
                        folder.write("p.panel", tiny_profile())));
  const ObjectRef<GstClock> clock(gst_test_clock_new());
  GstTestClock* test_clock = GST_TEST_CLOCK(clock.get());
  gst_pipeline_use_clock(GST_PIPELINE(pipeline.get()), clock.get());
  static std::atomic<int> events;
  static std::atomic<GstClockTimeDiff> late;
  const ObjectRef<GstPad> pad(gst_element_get_static_pad(pipeline.element("src"), "src"));
  const GstPadProbeCallback note = [](GstPad*, GstPadProbeInfo* info, gpointer) {
    GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
    if (GST_EVENT_TYPE(event) != GST_EVENT_QOS) return GST_PAD_PROBE_OK;
    GstClockTimeDiff by = 0;
    gst_event_parse_qos(event, nullptr, nullptr, &by, nullptr);
    late = by;
    ++events;
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, note, nullptr, nullptr);
  pipeline.set_caps(tiny_caps("25/1"));
  pipeline.play();

  const auto lateness = [&](int frame, GstClockTime arrives) {
    const int before = events;
    gst_test_clock_set_time(test_clock, arrives);
    pipeline.push(numbered_frame(frame, 25));
    CHECK(eventually([&] {
      while (GstClockID id = gst_test_clock_process_next_clock_id(test_clock))
        gst_clock_id_unref(id);
      return events > before;
    }));
    return static_cast<double>(late) / 1e6;
  };
  pipeline.push(numbered_frame(0, 25));  // the first frame gets no QoS
  CHECK(pipeline.reach(GST_STATE_PLAYING));
  lateness(1, 40 * GST_MSECOND);
  // The pipeline's latency is the render delay, 70 ms, so these are due at 270 and 310 ms.
  CHECK_WITHIN(lateness(5, 260 * GST_MSECOND), -20, -10);
  CHECK_WITHIN(lateness(6, 610 * GST_MSECOND), 290, 300);
}

}  // namespace
}  // namespace lvds::test
