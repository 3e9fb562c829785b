// SPDX-License-Identifier: LGPL-2.1-or-later
// Cameras, slides and odd rates, on a device whose refreshes the test counts.
#include <gst/base/gstbasesink.h>

#include "cadence/frame_scheduler.h"
#include "cadence/period_meter.h"
#include "panel/mode_choice.h"
#include "tests/support/fed_panel.h"

namespace lvds::test {
namespace {

constexpr GstClockTime kFrame = GST_SECOND / 15;
constexpr GstClockTime kTenMinutes = 600 * GST_SECOND;

LVDS_TEST(a_live_frame_shows_within_two_refreshes_whatever_its_stamp) {
  for (const bool from_then_on : {false, true}) {
    for (const GstClockTime odd_start : {GstClockTime{0}, 2 * kTenMinutes}) {
      FedPanel panel;
      const FedSink sink(panel, "sync=false");
      for (uint32_t i = 1; i <= 8; ++i) {
        context(cat("frame ", i));
        const bool odd = i == 4 || (from_then_on && i > 4);
        sink.push_and_draw(i, (odd ? odd_start : kTenMinutes) + i * kFrame);
        CHECK_WITHIN(panel.refreshes_until(i), 1, 2);
        CHECK(panel.take() == i);
      }
    }
  }
}

// Each push returns at once, so only the last frame of a burst may be left to draw.
void settle(const FedSink& sink, double pushed) {
  CHECK(eventually(
      [&] { return sink.stat("frames-shown") + sink.stat("frames-dropped") >= pushed - 1; }));
  g_usleep(20'000);
}

LVDS_TEST(frames_that_were_held_back_leave_no_delay) {
  FedPanel panel;
  const FedSink sink(panel, "sync=false");
  sink.push_and_draw(1, 0);
  for (int i = 0; i < 20; ++i) CHECK(panel.take() == 1U);
  for (uint32_t i = 2; i <= 31; ++i) sink.push(i, i * kFrame);
  settle(sink, 31);
  CHECK_WITHIN(panel.refreshes_until(31), 1, 3);
  sink.push_and_draw(32, 32 * kFrame);
  CHECK_WITHIN(panel.refreshes_until(32), 1, 2);
}

LVDS_TEST(a_source_that_is_faster_than_its_caps_does_not_fall_behind) {
  // Three frames in two refreshes are 90 a second. The source need not be live to say `arrival`.
  for (const auto& [rate, live] : {std::pair{"15/1", true}, {"0/1", true}, {"15/1", false}}) {
    FedPanel panel;
    const FedSink sink(panel, live ? "sync=false" : "sync=false pacing=arrival", rate);
    gst_harness_set_live(sink.harness, live ? TRUE : FALSE);
    uint32_t sent = 0;
    for (int round = 0; round < 20; ++round) {
      for (int i = 0; i < 3; ++i) sink.push_and_draw(++sent);
      CHECK_WITHIN(panel.refreshes_until(sent), 1, round == 0 ? 3 : 2);
    }
    CHECK(sink.stat("frames-dropped") >= 20);
    CHECK_EQ(sink.stat("frames-dropped") + sink.stat("frames-shown"), sent);
  }
}

// Else the ring runs out, and the newest frame is not drawn until the device takes a refresh.
LVDS_TEST(a_picture_that_misses_its_refresh_gives_its_buffer_up_to_a_newer_one) {
  FrameScheduler scheduler({});
  scheduler.set_scheduling(Scheduling::ByArrival);
  const auto draw = [&](bool refresh_starts_meanwhile) {
    scheduler.add({.mode = {{600'000, {100}, {100}}}}, PictureTime{});
    const Job job = scheduler.next_job().value_or(Job{});
    if (refresh_starts_meanwhile && scheduler.has_refresh()) scheduler.take(true);
    const auto surface = std::make_shared<ext::Surface>();
    scheduler.drawn(job, {surface});
    return std::weak_ptr(surface);
  };
  draw(false);
  CHECK(scheduler.has_refresh());
  scheduler.take(true);
  const auto late = draw(true);
  CHECK(!late.expired());
  draw(false);
  CHECK(late.expired());
  CHECK(scheduler.has_refresh());
  CHECK_EQ(scheduler.take(true).picture.id, 3);
  CHECK_EQ(scheduler.stats().dropped, 1);
}

LVDS_TEST(a_source_that_is_faster_than_its_caps_and_slower_than_the_panel_loses_nothing) {
  for (const char* rate : {"15/1", "0/1"}) {
    FedPanel panel;
    const FedSink sink(panel, "sync=false", rate);
    // A frame in three refreshes is 20 a second.
    for (uint32_t i = 1; i <= 20; ++i) {
      sink.push_and_draw(i);
      const int delay = panel.refreshes_until(i);
      CHECK_WITHIN(delay, 1, 2);
      for (int rest = delay; rest < 3; ++rest) CHECK(panel.take() == i);
    }
    CHECK_EQ(sink.stat("frames-dropped"), 0);
  }
}

LVDS_TEST(the_last_of_frames_that_all_come_late_is_shown) {
  for (const char* pacing : {"auto", "arrival"}) {
    context(pacing);
    FedPanel panel;
    const FedSink sink(panel, cat("pacing=", pacing));
    sink.push(1, 0, kFrame);
    CHECK(panel.refreshes_until(1) < 1000);
    gst_element_set_base_time(sink.sink, gst_element_get_base_time(sink.sink) - 10 * GST_SECOND);
    for (uint32_t i = 2; i <= 6; ++i) sink.push(i, i * kFrame, kFrame);
    guint64 dropped = 0;
    gst_structure_get_uint64(StructureRef(gst_base_sink_get_stats(GST_BASE_SINK(sink.sink))).get(),
                             "dropped", &dropped);
    CHECK_EQ(dropped, 5);
    CHECK(panel.refreshes_until(6) < 1000);
    for (int i = 0; i < 20; ++i) CHECK(panel.take() == 6U);
  }
}

LVDS_TEST(a_late_frame_is_not_shown_if_another_follows) {
  FrameScheduler scheduler({});
  const auto add = [&](bool late) {
    scheduler.add({.mode = {{600'000, {100}, {100}}}}, PictureTime{.late = late});
    while (const std::optional<Job> job = scheduler.next_job()) scheduler.drawn(*job, {});
  };
  add(false);
  for (int frame = 0; frame < 10; ++frame) {
    add(true);
    for (int refresh = 0; refresh < 4; ++refresh) CHECK_EQ(scheduler.take(true).picture.id, 1);
  }
  add(false);
  CHECK_EQ(scheduler.take(true).picture.id, 12);
  CHECK_EQ(scheduler.stats().dropped, 0);  // the base class has counted them
}

LVDS_TEST(raw_h264_that_comes_faster_than_it_declares_ends_with_its_last_frame) {
  FedPanel panel;
  // 100 s by its own rate, of which the panel may show only the few refreshes that pass meanwhile.
  const std::string stream = panel.folder.path("raw.h264");
  output_of({"ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=s=64x64:r=1:d=100", "-pix_fmt",
             "yuv420p", stream});
  const ext::Fd input = ext::Fd::open(stream, 0);
  Pipeline pipeline(cat("fdsrc fd=", input.get(),
                        " ! h264parse ! avdec_h264 ! video/x-raw,framerate=1/1 ! lvdssink "
                        "name=sink sync=false pacing=arrival",
                        panel.properties()));
  panel.run_free([&] { CHECK_EQ(pipeline.run(), ""); });
  CHECK_EQ(pipeline.stat("frames-dropped") + pipeline.stat("frames-shown"), 100);
  CHECK(pipeline.stat("frames-dropped") > 0 && pipeline.stat("refreshes") < 100 * 48 / 4.0);
}

LVDS_TEST(timestamps_still_pace_a_file_and_a_live_source_that_asks) {
  for (const bool live : {false, true}) {
    FedPanel panel;
    const FedSink sink(panel, live ? "sync=false pacing=timestamps" : "sync=false");
    gst_harness_set_live(sink.harness, live ? TRUE : FALSE);
    sink.push(1, 0);
    sink.push(2, 5 * kFrame);
    CHECK_EQ(panel.refreshes_until(2), 5 * 4 + 1);
  }
}

LVDS_TEST(a_slide_gives_way_at_once_to_a_property_and_to_a_seek) {
  constexpr GstClockTime kSlide = 5 * GST_SECOND;
  FedPanel panel;
  const FedSink sink(panel, "sync=false pacing=timestamps", "1/5");
  sink.push(0x808080, 0, kSlide);
  sink.push(0x0000FF, kSlide, kSlide);
  for (int i = 0; i < 10; ++i) CHECK(panel.take() == 0x808080U);
  g_object_set(sink.sink, "contrast", 0.0, nullptr);
  CHECK_WITHIN(panel.refreshes_until(0), 1, 4);
  g_object_set(sink.sink, "contrast", 1.0, nullptr);
  CHECK_WITHIN(panel.refreshes_until(0x808080), 1, 4);

  sink.flush();
  sink.push(0x00FF00, 0, kSlide);
  CHECK_WITHIN(panel.refreshes_until(0x00FF00), 1, 4);
}

// The lvds-mode messages and the frames of a capture, for frames 20 ms apart with these caps.
std::pair<std::vector<double>, size_t> played(const std::vector<std::string>& rates,
                                              GstClockTime duration) {
  const TempDir folder;
  Pipeline pipeline(cat("appsrc name=src ! lvdssink sync=false payload=rgb panel=",
                        shrunk_panel(folder, "samsung-lta230an03"),
                        " device=", folder.path("out")));
  pipeline.play();
  uint32_t sent = 0;
  for (const std::string& rate : rates) {
    pipeline.set_caps(tiny_caps(rate));
    for (int i = 0; i < 50; ++i, ++sent)
      pipeline.push(frame_of(plain(sent), sent * 20 * GST_MSECOND, duration));
  }
  pipeline.end_stream();
  CHECK_EQ(pipeline.wait(), "");
  pipeline.stop();
  std::vector<double> modes;
  modes.reserve(pipeline.modes.size());
  for (const StructureRef& mode : pipeline.modes)
    modes.push_back(number_in(mode.get(), "refresh-hz"));
  std::vector<uint32_t> shown = first_pixels(folder.path("out"));
  return {modes, std::unique(shown.begin(), shown.end()) - shown.begin()};
}

LVDS_TEST(a_rate_that_no_video_has_counts_as_none) {
  for (const GstClockTime duration : {GST_CLOCK_TIME_NONE, GstClockTime{GST_MSECOND}}) {
    const auto [modes, frames] = played({"1000/1"}, duration);
    CHECK_NEAR(modes.at(0), 60, 0.003);
    CHECK_EQ(frames, 50);
  }
}

LVDS_TEST(an_avi_that_declares_1000_frames_a_second_shows_each_frame_in_the_default_mode) {
  const TempDir folder;
  const std::string avi = folder.path("clip.avi");
  output_of({"ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=s=64x64:r=50:d=1", "-c:v",
             "mjpeg", "-fps_mode", "passthrough", "-enc_time_base", "1/1000", avi});
  Pipeline pipeline(cat("filesrc location=", avi,
                        " ! avidemux ! jpegdec ! video/x-raw,framerate=1000/1 ! lvdssink name=sink "
                        "sync=false payload=rgb device=/dev/null panel=",
                        shrunk_panel(folder, "samsung-lta230an03")));
  CHECK_EQ(pipeline.run(), "");
  CHECK_NEAR(pipeline.stat("refresh-hz"), 60, 0.003);
  CHECK_EQ(pipeline.stat("frames-shown"), 50);
}

LVDS_TEST(rates_within_50_ppm_share_a_mode) {
  CHECK_EQ(played({"24000/1001", "2997/125"}, GST_CLOCK_TIME_NONE).first.size(), 1);
  CHECK_EQ(played({"50/1", "50001/1000"}, GST_CLOCK_TIME_NONE).first.size(), 1);
  CHECK_EQ(played({"60/1", "60000/1001"}, GST_CLOCK_TIME_NONE).first.size(), 2);
}

LVDS_TEST(a_regular_pulldown_comes_before_an_irregular_cadence) {
  const auto rate_for = [](const char* band, double fps) {
    return choose_mode(parse_profile(profile_text("samsung-lta230an03", {{"rate-hz", band}}), "p"),
                       fps)
        .refresh_hz();
  };
  CHECK_NEAR(rate_for("55 / 60 / 65", 24), 60, 0.003);
  CHECK_NEAR(rate_for("55 / 60 / 65", 24000 / 1001.0), 60000 / 1001.0, 0.003);
  CHECK_NEAR(rate_for("55 / 60 / 65", 25), 62.5, 0.003);
  // One break in 21 s is better than 3:2, and one in 2 s is not.
  CHECK_NEAR(rate_for("48 / 60 / 66", 24000 / 1001.0), 48, 0.003);
  CHECK_NEAR(rate_for("48.5 / 60 / 66", 24), 60, 0.003);
}

LVDS_TEST(render_delay_adds_to_the_lead_whenever_it_is_set) {
  constexpr GstClockTime kDelay = 30 * GST_MSECOND;
  const auto total = [](const FedSink& sink) {
    const MiniRef<GstQuery> query(gst_query_new_latency());
    GstClockTime least = 0;
    CHECK(gst_element_query(sink.sink, query.get()) != FALSE);
    gst_query_parse_latency(query.get(), nullptr, &least, nullptr);
    return least;
  };
  FedPanel one;
  FedPanel other;
  const FedSink before(one, cat("processing-deadline=0 render-delay=", kDelay));
  const FedSink during(other, "processing-deadline=0");
  before.push(1);
  during.push(1);
  g_object_set(during.sink, "render-delay", kDelay, nullptr);
  CHECK_NEAR(total(before), kDelay + 3 * GST_SECOND / 60 + 10 * GST_MSECOND, 10'000);
  CHECK_EQ(total(during), total(before));
  gst_base_sink_set_render_delay(GST_BASE_SINK(during.sink), 2 * kDelay);
  during.push(2);
  CHECK_EQ(total(during), total(before) + kDelay);
}

LVDS_TEST(the_period_is_measured_through_jitter_and_missed_flips) {
  constexpr int64_t kPeriod = 17'060'000;
  PeriodMeter meter;
  std::vector<double> found;
  for (int64_t flip = 0; flip < 300; ++flip) {
    if (flip % 20 == 7) continue;
    if (const auto period = meter.add(flip * kPeriod + flip * 7919 % 200'000))
      found.push_back(*period);
  }
  CHECK_EQ(found.size(), 1);
  CHECK_NEAR(found[0], kPeriod, kPeriod / 1000);

  PeriodMeter starved;
  for (int64_t i = 0, time = 0; i < 300; ++i) CHECK(!starved.add(time += kPeriod * (1 + i % 3)));
}

}  // namespace
}  // namespace lvds::test
