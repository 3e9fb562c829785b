// SPDX-License-Identifier: LGPL-2.1-or-later
// Where two features meet: seeks, gaps, steps, the end of the stream, forks and failed starts.
#include <fcntl.h>
#include <gst/base/gstbasesink.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <future>

#include "tests/support/fed_panel.h"
#include "tests/support/film.h"

namespace lvds::test {
namespace {

using namespace std::chrono_literals;

const std::string kFilmCaps =
    "video/x-raw,format=I420,width=64,height=64,framerate=30/1,interlace-mode=interleaved";
const std::string kFilm = "videotestsrc name=src ! " + kFilmCaps + " ! ";

// A call that hangs cannot be left, so the process ends with it.
void check_returns(const char* what, const std::function<void()>& call) {
  std::future<void> done = std::async(std::launch::async, call);
  if (done.wait_for(60s) != std::future_status::ready)
    fail_at(__FILE__, __LINE__, cat(what, " hangs"));
}

void make_film(const Pipeline& pipeline, bool with_gaps) {
  const GstPadProbeCallback paint = [](GstPad* pad, GstPadProbeInfo* info, gpointer gaps) {
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    GstVideoInfo video;
    gst_video_info_from_caps(&video, MiniRef<GstCaps>(gst_pad_get_current_caps(pad)).get());
    paint_film(buffer, video, buffer->offset);
    if (gaps != nullptr) gst_pad_push_event(pad, gst_event_new_gap(buffer->pts, 1));
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(static_cast<GstPad*>(pipeline.element("src")->srcpads->data),
                    GST_PAD_PROBE_TYPE_BUFFER, paint, GINT_TO_POINTER(with_gaps), nullptr);
}

void step(const Pipeline& pipeline) {
  gst_element_send_event(pipeline.element("sink"),
                         gst_event_new_step(GST_FORMAT_BUFFERS, 1, 1, TRUE, FALSE));
}

double last_sample_pts(const Pipeline& pipeline) {
  const MiniRef<GstSample> sample(
      gst_base_sink_get_last_sample(GST_BASE_SINK(pipeline.element("sink"))));
  return sample ? static_cast<double>(gst_sample_get_buffer(sample.get())->pts) : -1;
}

LVDS_TEST(seeks_among_the_gaps_of_film_return) {
  for (const char* sync : {"sync=false", "sync=true"}) {
    WiredPanel panel;
    Pipeline pipeline(kFilm + panel.sink(sync));
    make_film(pipeline, true);
    panel.run_free(
        [&] {
          CHECK(pipeline.reach(GST_STATE_PLAYING));
          for (int i = 0; i < 8; ++i) {
            CHECK(pipeline.await_stat("frames-shown", pipeline.stat("frames-shown") + 24 + i));
            check_returns("a seek", [&] {
              CHECK(gst_element_seek_simple(pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                            i * GST_SECOND));
            });
          }
          pipeline.stop();
        },
        16ms);
    CHECK_EQ(pipeline.error, "");
  }
}

LVDS_TEST(a_stream_with_no_frame_ends_on_a_device_that_holds_refreshes_back) {
  const TempDir folder;
  const ext::Fd terminal(posix_openpt(O_RDWR | O_NOCTTY));
  CHECK(grantpt(terminal.get()) == 0 && unlockpt(terminal.get()) == 0);
  for (const char* options : {"sync=true", "sync=false", "pacing=arrival", "async=false"}) {
    context(options);
    Pipeline pipeline(cat("videotestsrc num-buffers=0 ! lvdssink framing=framed panel=",
                          folder.write("p.panel", tiny_profile()),
                          " device=", ptsname(terminal.get()), " ", options));
    check_returns("EOS", [&] { CHECK_EQ(pipeline.run(), ""); });
  }
}

LVDS_TEST(a_pause_and_each_step_in_film_show_the_frame_of_the_preroll) {
  WiredPanel panel;
  Pipeline pipeline(kFilm + panel.sink(""));
  make_film(pipeline, false);
  panel.run_free([&] {
    CHECK(pipeline.reach(GST_STATE_PLAYING));
    for (int pause = 0; pause < 10; ++pause) {
      // Long enough for the film to be found, and to a new place in its cadence.
      CHECK(pipeline.await_stat("frames-shown", pipeline.stat("frames-shown") + 30 + 2 * pause));
      for (int steps = 0; steps < 3; ++steps) {
        context(cat("pause ", pause, ", step ", steps));
        if (steps > 0) step(pipeline);
        CHECK(pipeline.reach(GST_STATE_PAUSED));
        CHECK_EQ(pipeline.stat("pts"), last_sample_pts(pipeline));
      }
      pipeline.play();
    }
    pipeline.stop();
  });
}

// The test is the device, so the drain lasts for as long as it takes no refresh.
LVDS_TEST(a_pause_a_step_or_a_new_rate_in_the_final_drain_keeps_the_eos) {
  for (const char* sync : {"sync=false", "sync=true"}) {
    for (const std::string action : {"pause", "step", "rate"}) {
      context(cat(sync, ", ", action));
      FedPanel panel;
      Pipeline pipeline(cat("videotestsrc name=src num-buffers=2 ! ", tiny_caps("30/1"),
                            " ! lvdssink name=sink ", sync, panel.properties()));
      CHECK(pipeline.reach(GST_STATE_PAUSED));
      panel.shrink();
      CHECK(pipeline.reach(GST_STATE_PLAYING));
      g_usleep(300'000);
      check_returns("the pause", [&] { CHECK(pipeline.reach(GST_STATE_PAUSED)); });
      check_returns(action.c_str(), [&] {
        if (action == "step") step(pipeline);
        if (action == "rate")
          gst_element_send_event(pipeline.element("sink"),
                                 gst_event_new_instant_rate_sync_time(2, 0, 0));
        CHECK(pipeline.reach(GST_STATE_PLAYING));
      });
      panel.run_free([&] {
        check_returns("EOS", [&] { CHECK_EQ(pipeline.wait(), ""); });
        CHECK_EQ(pipeline.stat("frames-shown"), 2);
        pipeline.stop();
      });
    }
  }
}

LVDS_TEST(a_pause_completes_while_the_device_takes_nothing) {
  FedPanel panel;
  Pipeline pipeline(
      cat("videotestsrc ! ", tiny_caps(), " ! lvdssink name=sink sync=false", panel.properties()));
  CHECK(pipeline.reach(GST_STATE_PAUSED));
  panel.shrink();
  for (int i = 0; i < 3; ++i) {
    CHECK(pipeline.reach(GST_STATE_PLAYING));
    g_usleep(50'000);
    check_returns("the pause", [&] { CHECK(pipeline.reach(GST_STATE_PAUSED)); });
  }
  panel.run_free([&] { pipeline.stop(); });
}

// Nobody reads the FIFO, so the backlight never comes on.
LVDS_TEST(with_async_off_no_state_change_waits_for_the_backlight) {
  WiredPanel panel;
  panel.close_reader();
  Pipeline pipeline("videotestsrc ! " + tiny_caps() + " ! " + panel.sink("async=false"));
  CHECK(pipeline.reach(GST_STATE_PAUSED));
  CHECK(pipeline.await_stat("draws", 1));
  for (const GstState state :
       {GST_STATE_PLAYING, GST_STATE_PAUSED, GST_STATE_PLAYING, GST_STATE_NULL})
    check_returns("set_state", [&] { CHECK(pipeline.reach(state)); });
  CHECK_EQ(panel.levels(), 0);
}

LVDS_TEST(render_delay_reads_back_what_was_set) {
  FedPanel panel;
  const FedSink sink(panel, "");
  const auto delay = [&] {
    guint64 value = 0;
    g_object_get(sink.sink, "render-delay", &value, nullptr);
    return value;
  };
  sink.push(1);
  CHECK_EQ(delay(), 0);
  const GstClockTime lead = gst_base_sink_get_render_delay(GST_BASE_SINK(sink.sink));
  CHECK(lead > 0);
  for (guint64 i = 1; i <= 3; ++i) {
    g_object_freeze_notify(G_OBJECT(sink.sink));
    g_object_set(sink.sink, "render-delay", delay() + GST_MSECOND, nullptr);
    sink.push(2);
    g_object_thaw_notify(G_OBJECT(sink.sink));
    CHECK_EQ(delay(), i * GST_MSECOND);
    CHECK_EQ(gst_base_sink_get_render_delay(GST_BASE_SINK(sink.sink)), lead + i * GST_MSECOND);
  }
}

LVDS_TEST(deinterlace_set_while_playing_changes_the_latency) {
  const auto lead = [](bool at_start, bool later) {
    const TempDir folder;
    Pipeline pipeline(cat(kFilm, "lvdssink name=sink device=/dev/null deinterlace=", at_start,
                          " panel=", folder.write("p.panel", tiny_profile())));
    CHECK(pipeline.reach(GST_STATE_PLAYING));
    pipeline.set("deinterlace", cat(later));
    CHECK(pipeline.await_stat("frames-shown", pipeline.stat("frames-shown") + 16));
    return gst_base_sink_get_render_delay(GST_BASE_SINK(pipeline.element("sink"))) / GST_MSECOND;
  };
  // Three refreshes and 10 ms, and with deinterlacing one frame more.
  CHECK_EQ(lead(true, false), 60);
  CHECK_EQ(lead(false, true), 93);
}

LVDS_TEST(a_refused_live_value_is_a_warning_and_the_old_one_stays) {
  const TempDir folder;
  Pipeline pipeline(cat("videotestsrc num-buffers=5 ! lvdssink name=sink device=/dev/null panel=",
                        folder.write("p.panel", tiny_profile())));
  CHECK(pipeline.reach(GST_STATE_PAUSED));
  pipeline.set("aging", "true");
  gboolean aging = TRUE;
  g_object_get(pipeline.element("sink"), "aging", &aging, nullptr);
  CHECK(aging == FALSE);
  CHECK_EQ(pipeline.run(), "");
  CHECK_HAS(pipeline.warnings.at(0), "It takes false");
}

LVDS_TEST(a_forked_child_leaves_a_lingering_panel_alone) {
  // This runs after the sink's exit handler, and before gst-check's, which would hang in a child.
  static const pid_t parent = getpid();
  std::atexit([] {
    if (getpid() != parent) _exit(7);
  });
  WiredPanel panel;
  const std::string video = "videotestsrc num-buffers=3 ! " + tiny_caps() + " ! ";
  panel.run_free([&] {
    CHECK_EQ(Pipeline(video + panel.sink("linger=600")).run(), "");
    const pid_t child = fork();
    if (child == 0) std::exit(0);
    int status = 0;
    CHECK_EQ(waitpid(child, &status, 0), child);
    CHECK_EQ(panel.levels(), WiredPanel::kLit);
    CHECK(WIFEXITED(status) && WEXITSTATUS(status) == 7);
    CHECK_EQ(Pipeline(video + panel.sink("")).run(), "");
  });
  panel.check_one_cycle();
}

LVDS_TEST(after_a_failed_preroll_the_sink_refuses_data_and_starts_again) {
  const TempDir folder;
  const ObjectRef<GstElement> sink(GST_ELEMENT(
      gst_object_ref_sink(gst_parse_launch(cat("lvdssink device=", folder.path("out"),
                                               " panel=", folder.write("p.panel", tiny_profile()))
                                               .c_str(),
                                           nullptr))));
  auto* pad = static_cast<GstPad*>(sink->sinkpads->data);
  const auto send_caps = [&](const char* rate) {
    const MiniRef<GstCaps> caps(gst_caps_from_string(tiny_caps(rate).c_str()));
    return gst_pad_send_event(pad, gst_event_new_caps(caps.get())) != FALSE;
  };
  for (const bool by_ready : {true, false, true}) {
    CHECK_EQ(gst_element_set_state(sink.get(), GST_STATE_PAUSED), GST_STATE_CHANGE_ASYNC);
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    CHECK(gst_pad_send_event(pad, gst_event_new_stream_start("bad")) && send_caps("60/1"));
    CHECK(gst_pad_send_event(pad, gst_event_new_segment(&segment)));
    CHECK_EQ(gst_pad_chain(pad, frame_of(Pixels(3), 0).release()), GST_FLOW_ERROR);
    if (!by_ready) continue;
    gst_element_set_state(sink.get(), GST_STATE_READY);
    CHECK(!send_caps("25/1"));
    CHECK_EQ(gst_pad_chain(pad, frame_of(plain(1), 0).release()), GST_FLOW_FLUSHING);
    CHECK(gst_pad_send_event(pad, gst_event_new_eos()) == FALSE);
  }
  gst_element_set_state(sink.get(), GST_STATE_NULL);
}

}  // namespace
}  // namespace lvds::test
