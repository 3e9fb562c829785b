// SPDX-License-Identifier: LGPL-2.1-or-later
// What a player does to a sink: pause, seek, step, change rate and caps. The panel stays lit.
#include <gst/app/gstappsrc.h>
#include <gst/video/video.h>

#include <algorithm>

#include "tests/support/rig.h"
#include "tests/support/signals.h"

namespace lvds::test {
namespace {

// A capture of the small panel, which is read back as the colours that it showed.
struct Stage {
  explicit Stage(const std::string& source, const std::string& options = "")
      : pipeline(cat(source, " ! lvdssink name=sink payload=rgb bit-depth=8 max-lateness=-1 panel=",
                     folder.write("p.panel", tiny_profile()), " device=", folder.path("out"),
                     " trace=", folder.path("trace"), " ", options)) {}

  // 100 frames at 25 fps, each in the colour of its number.
  static std::string numbered_file(const TempDir& folder) {
    std::string bytes;
    for (uint32_t i = 0; i < 100; ++i) bytes += bytes_of(plain(i));
    return cat("filesrc location=", folder.write("video", bytes),
               " ! rawvideoparse format=bgrx width=16 height=4 framerate=25/1");
  }

  [[nodiscard]] std::vector<uint32_t> shown() const { return first_pixels(folder.path("out")); }

  void await_picture(uint32_t colour) const {
    context(cat("waiting for ", colour));
    CHECK(pipeline.await_stat("refreshes", pipeline.stat("refreshes") + 3));
    CHECK(eventually([&] { return shown().back() == colour; }));
  }

  void seek(double rate, int from_frame, int to_frame) {
    CHECK(gst_element_seek(pipeline.get(), rate, GST_FORMAT_TIME,
                           static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE),
                           GST_SEEK_TYPE_SET, from_frame * GST_SECOND / 25, GST_SEEK_TYPE_SET,
                           to_frame * GST_SECOND / 25));
  }

  // Returns the colours, each once for as long as it stayed.
  std::vector<uint32_t> stop_after_one_power_cycle() {
    pipeline.stop();
    CHECK_EQ(pipeline.error, "");
    const Trace trace(folder.path("trace"));
    for (const Signal signal : {Signal::Vdd, Signal::Data, Signal::Backlight}) {
      CHECK_EQ(trace.changes(signal).size(), 2);
    }
    std::vector<uint32_t> colours = shown();
    colours.erase(std::unique(colours.begin(), colours.end()), colours.end());
    return colours;
  }

  TempDir folder;
  Pipeline pipeline;
};

LVDS_TEST(pause_seek_and_step_keep_the_panel_fed) {
  const TempDir folder;
  Stage stage(Stage::numbered_file(folder));
  CHECK(stage.pipeline.reach(GST_STATE_PAUSED));
  stage.await_picture(0);
  stage.seek(1, 40, 100);
  CHECK(stage.pipeline.reach(GST_STATE_PAUSED));
  stage.await_picture(40);
  for (const uint32_t next : {42, 44}) {
    gst_element_send_event(stage.pipeline.element("sink"),
                           gst_event_new_step(GST_FORMAT_BUFFERS, 2, 1, TRUE, FALSE));
    stage.await_picture(next);
  }
  stage.pipeline.play();
  CHECK(stage.pipeline.await_stat("frames-shown", 3));
  CHECK(stage.pipeline.reach(GST_STATE_PAUSED));
  CHECK(stage.pipeline.await_stat("refreshes", stage.pipeline.stat("refreshes") + 20));
  stage.pipeline.play();
  CHECK_EQ(stage.pipeline.wait(), "");
  const auto colours = stage.stop_after_one_power_cycle();
  CHECK(std::is_sorted(colours.begin(), colours.end()));
  CHECK_EQ(colours.back(), 99);
}

// In reverse, frames come last first, and their running time still rises.
LVDS_TEST(rates_change_the_refreshes_that_a_frame_gets) {
  for (const auto& [rate, want] : {std::pair{0.5, "0000111122223333"},
                                   {2.0, "0123"},
                                   {4.0, "02"},
                                   {-1.0, "33221100"},
                                   {-2.0, "3210"}}) {
    context(cat("rate ", rate));
    Stage stage("appsrc name=src handle-segment-change=true", "sync=false");
    stage.pipeline.set_caps(tiny_caps("25/1"));
    stage.pipeline.play();
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    segment.rate = rate;
    segment.stop = 160 * GST_MSECOND;
    for (int i = 0; i < 4; ++i) {
      const BufferRef frame = numbered_frame(rate < 0 ? 3 - i : i, 25);
      const MiniRef<GstSample> sample(gst_sample_new(frame.get(), nullptr, &segment, nullptr));
      gst_app_src_push_sample(GST_APP_SRC(stage.pipeline.element("src")), sample.get());
    }
    stage.pipeline.end_stream();
    CHECK_EQ(stage.pipeline.wait(), "");
    stage.stop_after_one_power_cycle();
    CHECK_EQ(join(stage.shown(), ""), want);
  }
}

LVDS_TEST(fast_and_reverse_seeks_play_on_the_clock) {
  for (const double rate : {8.0, -4.0}) {
    context(cat("rate ", rate));
    Stage stage(cat("videotestsrc pattern=snow ! ", tiny_caps("25/1")));
    CHECK(stage.pipeline.reach(GST_STATE_PAUSED));
    stage.seek(rate, 50, 150);
    stage.pipeline.play();
    CHECK_EQ(stage.pipeline.wait(), "");
    CHECK_NEAR(stage.pipeline.stat("pts") / 4e7, rate > 0 ? 149 : 50, 1);
    CHECK(stage.pipeline.stat("frames-shown") > 1 && stage.pipeline.stat("frames-dropped") > 0);
    stage.stop_after_one_power_cycle();
  }
}

LVDS_TEST(a_gap_and_a_stall_hold_the_last_picture) {
  Stage stage("appsrc name=src");
  stage.pipeline.set_caps(tiny_caps("25/1"));
  stage.pipeline.play();
  stage.pipeline.push(frame_of(plain(1), 0));
  stage.await_picture(1);
  CHECK(stage.pipeline.await_stat("frames-repeated", 10));
  const ObjectRef<GstPad> pad(gst_element_get_static_pad(stage.pipeline.element("sink"), "sink"));
  CHECK(gst_pad_send_event(pad.get(), gst_event_new_gap(GST_SECOND / 25, GST_SECOND / 2)));
  stage.pipeline.push(frame_of(plain(2), GST_SECOND));
  stage.pipeline.end_stream();
  CHECK_EQ(stage.pipeline.wait(), "");
  CHECK_EQ(join(stage.stop_after_one_power_cycle(), ""), "12");
}

LVDS_TEST(a_still_image_plays_at_the_default_rate) {
  Stage stage(
      "videotestsrc num-buffers=1 pattern=white ! jpegenc ! jpegdec ! imagefreeze ! "
      "video/x-raw,framerate=0/1");
  stage.pipeline.play();
  CHECK(stage.pipeline.await_stat("refreshes", 40));
  CHECK_NEAR(stage.pipeline.stat("refresh-hz"), 60, 1e-3);
  CHECK(stage.pipeline.stat("draws") <= 2);  // the preroll and the frame: repeats cost nothing
  CHECK_EQ(stage.stop_after_one_power_cycle().size(), 1);
}

struct PoolOfTwo {
  PoolOfTwo() {
    const MiniRef<GstCaps> caps(gst_caps_from_string(tiny_caps().c_str()));
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps.get(), 256, 2, 2);
    CHECK(gst_buffer_pool_set_config(pool.get(), config));
    CHECK(gst_buffer_pool_set_active(pool.get(), TRUE));
  }

  // Null where both are out and `wait` is false.
  [[nodiscard]] BufferRef frame(uint32_t index, bool wait = true) const {
    GstBufferPoolAcquireParams how{.flags = wait ? GST_BUFFER_POOL_ACQUIRE_FLAG_NONE
                                                 : GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT};
    GstBuffer* buffer = nullptr;
    if (gst_buffer_pool_acquire_buffer(pool.get(), &buffer, &how) != GST_FLOW_OK) return {};
    gst_buffer_fill(buffer, 0, plain(index).data(), 256);
    buffer->pts = index * GST_SECOND / 25;
    return BufferRef(buffer);
  }

  ObjectRef<GstBufferPool> pool{gst_buffer_pool_new()};
};

LVDS_TEST(an_upstream_pool_of_two_does_not_stall) {
  for (const char* options : {"sync=true", "sync=false", "sync=false dither=frc"}) {
    context(options);
    const PoolOfTwo pool;
    Stage stage("appsrc name=src", options);
    stage.pipeline.set_caps(tiny_caps("25/1"));
    stage.pipeline.play();
    for (uint32_t i = 0; i < 25; ++i) stage.pipeline.push(pool.frame(i));
    stage.pipeline.end_stream();
    CHECK_EQ(stage.pipeline.wait(), "");
    CHECK_EQ(stage.stop_after_one_power_cycle().back(), 24);
  }
}

LVDS_TEST(drain_and_allocation_queries_get_every_buffer_back) {
  const MiniRef<GstCaps> caps(gst_caps_from_string(tiny_caps("30/1").c_str()));
  for (const bool drain : {true, false}) {
    const PoolOfTwo pool;
    Stage stage("appsrc name=src");
    stage.pipeline.set_caps(tiny_caps("25/1"));
    stage.pipeline.play();
    for (const uint32_t i : {1, 2}) stage.pipeline.push(pool.frame(i));
    stage.await_picture(2);

    const ObjectRef<GstPad> pad(gst_element_get_static_pad(stage.pipeline.element("sink"), "sink"));
    const MiniRef<GstQuery> query(drain ? gst_query_new_drain()
                                        : gst_query_new_allocation(caps.get(), TRUE));
    CHECK(gst_pad_query(pad.get(), query.get()));
    const std::array back{pool.frame(9, false), pool.frame(9, false)};
    CHECK(back[0] && back[1]);

    gst_video_overlay_expose(GST_VIDEO_OVERLAY(stage.pipeline.element("sink")));
    stage.await_picture(2);
    stage.pipeline.set_caps(tiny_caps("30/1"));
    stage.pipeline.push(numbered_frame(3, 30));
    stage.await_picture(3);
    CHECK_EQ(join(stage.stop_after_one_power_cycle(), ""), "123");
  }
}

LVDS_TEST(the_proposed_pool_is_aligned_and_takes_metas) {
  Stage stage("appsrc name=src is-live=true");
  CHECK(stage.pipeline.reach(GST_STATE_PAUSED));
  const MiniRef<GstCaps> caps(gst_caps_from_string(tiny_caps().c_str()));
  const MiniRef<GstQuery> query(gst_query_new_allocation(caps.get(), TRUE));
  const ObjectRef<GstPad> pad(gst_element_get_static_pad(stage.pipeline.element("sink"), "sink"));
  CHECK(gst_pad_query(pad.get(), query.get()));
  for (const GType meta : {GST_VIDEO_META_API_TYPE, GST_VIDEO_CROP_META_API_TYPE,
                           GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE}) {
    CHECK(gst_query_find_allocation_meta(query.get(), meta, nullptr));
  }
  GstBufferPool* proposed = nullptr;
  gst_query_parse_nth_allocation_pool(query.get(), 0, &proposed, nullptr, nullptr, nullptr);
  const ObjectRef<GstBufferPool> pool(proposed);
  CHECK(gst_buffer_pool_set_active(proposed, TRUE));
  std::array<BufferRef, 8> buffers;
  for (BufferRef& kept : buffers) {
    GstBuffer* buffer = nullptr;
    gst_buffer_pool_acquire_buffer(proposed, &buffer, nullptr);
    kept.reset(buffer);
    GstMapInfo map;
    CHECK(gst_buffer_map(buffer, &map, GST_MAP_READ));
    CHECK_EQ(reinterpret_cast<uintptr_t>(map.data) % 64, 0);
    gst_buffer_unmap(buffer, &map);
  }
}

}  // namespace
}  // namespace lvds::test
