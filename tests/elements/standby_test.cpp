// SPDX-License-Identifier: LGPL-2.1-or-later
// Standby, a lost signal, and the overlay in both.
#include <gst/check/gsttestclock.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "tests/support/fed_panel.h"
#include "tests/support/overlay.h"
#include "tests/support/pipeline.h"
#include "tests/support/signals.h"

namespace lvds::test {
namespace {

using enum Signal;

constexpr Box kCentre{30, 30, 4, 4};

bool is_lit(const WiredPanel& board) {
  return eventually([&] { return board.levels() == WiredPanel::kLit; });
}
bool is_off(const WiredPanel& board) {
  return eventually([&] { return board.levels() == 0; });
}

void check_cycles(const WiredPanel& board, int count) {
  const Trace trace(board.folder.path("trace"));
  CHECK_EQ(trace.changes(Vdd).size(), 2 * count);
  for (int i = 0; i < count; ++i) {
    CHECK(trace.time_of(Data, 0, i) - trace.time_of(Backlight, 0, i) >= 100);
    CHECK(trace.time_of(Vdd, 0, i) > trace.time_of(Data, 0, i));
    CHECK(i == 0 || trace.time_of(Vdd, 1, i) - trace.time_of(Vdd, 0, i - 1) >= 50);
  }
}

guint64 rendered_by(const Pipeline& pipeline) {
  guint64 count = 0;
  GstStructure* stats = nullptr;
  g_object_get(pipeline.element("sink"), "stats", &stats, nullptr);
  gst_structure_get_uint64(StructureRef(stats).get(), "rendered", &count);
  return count;
}

LVDS_TEST(in_standby_the_pipeline_runs_on_and_nothing_is_drawn_or_sent) {
  for (const char* source : {"videotestsrc ! ", "videotestsrc is-live=true ! "}) {
    WiredPanel board;
    Pipeline pipeline(cat(source, tiny_caps(), " ! ", board.sink("")));
    board.run_free([&] {
      pipeline.play();
      for (int round = 0; round < 2; ++round) {
        CHECK(is_lit(board));
        CHECK(pipeline.await_stat("frames-shown", pipeline.stat("frames-shown") + 3));
        pipeline.set("standby", "true");
        CHECK(is_off(board));
        const auto await_frames = [&](guint64 count) {
          const guint64 before = rendered_by(pipeline);
          CHECK(eventually([&] { return rendered_by(pipeline) > before + count; }));
          return std::array{pipeline.stat("draws"), pipeline.stat("refreshes"),
                            pipeline.stat("frames-dropped")};
        };
        const auto work = await_frames(3);
        pipeline.set("contrast", cat(0.5 + round));
        CHECK(await_frames(20) == work);
        if (round == 0) pipeline.set("standby", "false");
      }
      pipeline.stop();
    });
    CHECK_EQ(pipeline.error, "");
    check_cycles(board, 2);
  }
}

LVDS_TEST(a_run_in_standby_switches_nothing_and_ends) {
  for (const char* sync : {"true", "false"}) {
    WiredPanel board;
    board.run_free([&] {
      CHECK_EQ(Pipeline(cat("videotestsrc num-buffers=20 ! ", tiny_caps(), " ! ",
                            board.sink(cat("standby=true sync=", sync))))
                   .run(),
               "");
    });
    CHECK(read_file(board.folder.path("trace")).empty() ||
          Trace(board.folder.path("trace")).changes(Vdd).empty());
  }
}

LVDS_TEST(the_panel_wakes_on_the_newest_frame_and_holds_no_other) {
  FedPanel panel;
  const FedSink sink(panel, "sync=false");
  sink.push(1);
  CHECK(panel.take() == 1U);
  std::vector<BufferRef> frames;
  panel.run_free([&] {
    g_object_set(sink.sink, "standby", TRUE, nullptr);
    for (uint32_t colour = 2; colour <= 9; ++colour) {
      frames.push_back(frame_of(plain(colour)));
      CHECK_EQ(gst_pad_push(sink.harness->srcpad, gst_buffer_ref(frames.back().get())),
               GST_FLOW_OK);
    }
    CHECK(eventually([&] {
      const double before = sink.stat("refreshes");
      g_usleep(100'000);
      return sink.stat("refreshes") == before;
    }));
  });
  CHECK(eventually([&] {
    return std::ranges::count_if(frames, [](const BufferRef& frame) {
             return GST_MINI_OBJECT_REFCOUNT_VALUE(frame.get()) > 1;
           }) == 1;
  }));
  g_object_set(sink.sink, "standby", FALSE, nullptr);
  CHECK(panel.take() == 9U);
}

LVDS_TEST(each_panel_goes_through_standby_in_pause_and_shows_its_picture_again) {
  for (const std::string& name : all_panels()) {
    context(name);
    const TempDir folder;
    Pipeline pipeline(cat("videotestsrc ! lvdssink name=sink device=virtual panel=", name,
                          " trace=", folder.path("trace")));
    CHECK(pipeline.reach(GST_STATE_PAUSED));
    pipeline.set("standby", "true");
    CHECK(eventually([&] { return pipeline.stat("duty") == 0; }));
    pipeline.set("standby", "false");
    CHECK(eventually([&] { return pipeline.stat("duty") == 100; }));
    CHECK(pipeline.await_stat("refreshes", pipeline.stat("refreshes") + 2));
    pipeline.stop();
    CHECK_EQ(pipeline.error, "");
    CHECK_EQ(Trace(folder.path("trace")).changes(Vdd).size(), 4);
  }
}

LVDS_TEST(standby_lasts_from_one_video_to_the_next) {
  WiredPanel board;
  Pipeline pipeline("videotestsrc num-buffers=3 ! " + tiny_caps() + " ! " +
                    board.sink("linger=600"));
  board.run_free([&] {
    CHECK(pipeline.reach(GST_STATE_PAUSED));
    pipeline.set("standby", "true");
    CHECK(is_off(board));
    for (int video = 0; video < 3; ++video) CHECK_EQ(pipeline.run(), "");
    CHECK_EQ(board.levels(), 0);
    pipeline.set("standby", "false");
    pipeline.set("linger", "0");
    CHECK_EQ(pipeline.run(), "");
  });
  check_cycles(board, 2);
}

LVDS_TEST(an_overlay_changes_within_four_refreshes_while_playing_and_in_pause) {
  for (const bool paused : {false, true}) {
    FedPanel panel;
    const FedSink sink(panel, "sync=false");
    sink.push(0x808080);
    CHECK(panel.take() == 0x808080U);
    if (paused) gst_element_set_state(sink.sink, GST_STATE_PAUSED);
    for (const uint32_t colour : {0xFF0000, 0x00FF00}) {
      const double draws = sink.stat("draws");
      set_overlay(sink.sink, kCentre, 0xFF000000 | colour);
      CHECK(eventually([&] { return sink.stat("draws") > draws; }));
      CHECK_WITHIN(panel.refreshes_until(colour), 1, 4);
      CHECK(panel.take() == colour);
    }
  }
}

// The presenting thread is held in a write, as it is for most of each refresh.
LVDS_TEST(a_screenshot_and_the_refreshes_do_not_wait_for_each_other) {
  FedPanel panel;
  const FedSink sink(panel, "sync=false");
  sink.push_and_draw(0x102030);
  CHECK(panel.take() == 0x102030U);
  const double draws = sink.stat("draws");
  CHECK_EQ(screenshot_of(sink.sink).at(32 * 64 + 32), 0x102030);
  CHECK_EQ(sink.stat("draws"), draws);

  // A screenshot that is stuck in its frame's memory holds up no refresh and no later frame.
  static std::atomic<int> stage;
  BufferRef frame = frame_of(plain(5));
  GstAllocator* allocator = gst_buffer_peek_memory(frame.get(), 0)->allocator;
  static const GstMemoryMapFunction map = allocator->mem_map;
  allocator->mem_map = [](GstMemory* memory, gsize size, GstMapFlags flags) {
    if (nice(0) == 19 && stage++ == 0) CHECK(eventually([] { return stage > 1; }));
    return map(memory, size, flags);
  };
  std::thread taker([&] { CHECK_EQ(screenshot_of(sink.sink).at(32 * 64 + 32), 0x102030); });
  CHECK(eventually([] { return stage == 1; }));
  sink.push_and_draw(6);
  CHECK_WITHIN(panel.refreshes_until(6), 1, 2);
  // Nor does it keep the device from the next start.
  panel.run_free([&] { gst_element_set_state(sink.sink, GST_STATE_NULL); });
  CHECK(gst_element_set_state(sink.sink, GST_STATE_PAUSED) != GST_STATE_CHANGE_FAILURE);
  ++stage;
  taker.join();
}

// A camera, and a clock that only the test moves.
struct Camera {
  Camera(FedPanel& panel, const std::string& properties) : sink(panel, "sync=false " + properties) {
    gst_element_set_clock(sink.sink, clock.get());
    g_object_set(sink.sink, "signal-timeout", 5.0, nullptr);
  }

  void pass(double seconds) const {
    GstTestClock* test_clock = GST_TEST_CLOCK(clock.get());
    gst_test_clock_wait_for_next_pending_id(test_clock, nullptr);
    gst_test_clock_advance_time(test_clock, std::llround(seconds * 1e9));
    // The sink may find that a frame has put its deadline off, and wait again.
    for (int round = 0; round < 20; ++round) {
      while (GstClockID id = gst_test_clock_process_next_clock_id(test_clock))
        gst_clock_id_unref(id);
      g_usleep(2000);
    }
  }

  // The values of `present` so far, once there are `count`.
  std::string told(size_t count) {
    CHECK(eventually([&] {
      while (const MiniRef<GstMessage> message{gst_bus_pop(sink.bus.get())}) {
        gboolean present = FALSE;
        if (gst_message_has_name(message.get(), "lvds-signal") &&
            gst_structure_get_boolean(gst_message_get_structure(message.get()), "present",
                                      &present))
          news += present ? '1' : '0';
      }
      return news.size() >= count;
    }));
    return news;
  }

  ObjectRef<GstClock> clock{gst_test_clock_new()};
  FedSink sink;
  std::string news;
};

LVDS_TEST(a_dead_camera_gives_black_under_the_overlay_and_a_message) {
  FedPanel panel;
  Camera camera(panel, "");
  for (int frame = 1; frame <= 3; ++frame) {
    camera.sink.push_and_draw(frame);
    CHECK_WITHIN(panel.refreshes_until(frame), 1, 2);
    camera.pass(4.9);
  }
  CHECK_EQ(camera.told(0), "");
  g_object_set(camera.sink.sink, "brightness", 0.5, nullptr);
  camera.pass(0.2);
  CHECK_EQ(camera.told(1), "0");
  CHECK_WITHIN(panel.refreshes_until(0), 1, 4);
  set_overlay(camera.sink.sink, kCentre, 0xFFFF0000);
  CHECK_WITHIN(panel.refreshes_until(0xFF0000), 1, 4);

  g_object_set(camera.sink.sink, "overlay", nullptr, "brightness", 0.0, nullptr);
  camera.sink.push(7);
  CHECK_WITHIN(panel.refreshes_until(7), 1, 4);
  CHECK_EQ(camera.told(2), "01");
}

LVDS_TEST(a_camera_that_never_starts_gets_the_overlay_over_black) {
  FedPanel panel;
  Camera camera(panel, "");
  set_overlay(camera.sink.sink, kCentre, 0xFFFF0000);
  camera.pass(5);
  CHECK_EQ(camera.told(1), "0");
  CHECK(panel.take() == 0xFF0000U);
}

LVDS_TEST(a_live_pipeline_that_never_gets_a_frame_is_told_so_and_plays_when_one_comes) {
  Pipeline pipeline(
      "appsrc name=src is-live=true format=time ! lvdssink name=sink panel=samsung-lta230an03 "
      "device=virtual sync=false signal-timeout=0.1");
  const ObjectRef<GstBus> bus(gst_element_get_bus(pipeline.get()));
  const auto is_present = [&] {
    while (const MiniRef<GstMessage> message{
        gst_bus_timed_pop_filtered(bus.get(), 60 * GST_SECOND, GST_MESSAGE_ELEMENT)}) {
      gboolean present = FALSE;
      if (gst_structure_get_boolean(gst_message_get_structure(message.get()), "present",
                                    &present) != FALSE)
        return present != FALSE ? "yes" : "no";
    }
    return "untold";
  };
  pipeline.play();
  CHECK_EQ(std::string(is_present()), "no");
  pipeline.set_caps("video/x-raw,format=GRAY8,width=4,height=4,framerate=30/1");
  pipeline.push(BufferRef(gst_buffer_new_allocate(nullptr, 16, nullptr)));
  CHECK_EQ(std::string(is_present()), "yes");
  CHECK(pipeline.await_stat("frames-shown", 1));
}

LVDS_TEST(no_signal_is_missed_in_pause_or_after_the_end) {
  FedPanel panel;
  Camera camera(panel, "");
  GstTestClock* clock = GST_TEST_CLOCK(camera.clock.get());
  const auto waits = [&](guint count) {
    return eventually([&] { return gst_test_clock_peek_id_count(clock) == count; });
  };
  camera.sink.push_and_draw(1);
  camera.pass(4);
  gst_element_set_state(camera.sink.sink, GST_STATE_PAUSED);
  CHECK(waits(0));
  gst_test_clock_advance_time(clock, 100 * GST_SECOND);
  gst_element_set_state(camera.sink.sink, GST_STATE_PLAYING);
  camera.pass(4);
  panel.run_free([&] { gst_harness_push_event(camera.sink.harness, gst_event_new_eos()); });
  CHECK(waits(0));
  CHECK_EQ(camera.told(0), "");
}

LVDS_TEST(a_dead_camera_can_take_the_panel_down_until_its_next_frame) {
  WiredPanel board;
  board.run_free([&] {
    Camera camera(board, cat("signal-action=standby board=", board.folder.path("my.board"),
                             " trace=", board.folder.path("trace")));
    camera.sink.push(1);
    CHECK(is_lit(board));
    camera.pass(5.1);
    CHECK(is_off(board));
    camera.sink.push(2);
    CHECK(is_lit(board));
    CHECK_EQ(camera.told(2), "01");
  });
  check_cycles(board, 2);
}

}  // namespace
}  // namespace lvds::test
