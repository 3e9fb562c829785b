// SPDX-License-Identifier: LGPL-2.1-or-later
// Random use of a running sink. tests/sanitize/run repeats this under the sanitizers.
#include <fcntl.h>
#include <gst/video/video.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <mutex>
#include <random>
#include <thread>

#include "tests/support/fake_card.h"
#include "tests/support/film.h"
#include "tests/support/overlay.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

// Before main(), where GStreamer reads it.
const bool kTracing = g_setenv("GST_TRACERS", "leaks", TRUE) != FALSE;

// What GStreamer's leak tracer holds to be alive.
guint live_objects() {
  gst_task_cleanup_all();  // a streaming thread lets go of its task after it has been joined
  GList* tracers = gst_tracing_get_active_tracers();

  CHECK(kTracing && tracers != nullptr);
  GstStructure* found = nullptr;
  g_signal_emit_by_name(tracers->data, "get-live-objects", &found);
  g_list_free_full(tracers, gst_object_unref);
  // Freeing a list that is not empty would free its objects too, under their owners.
  const GValue* list = gst_structure_get_value(found, "live-objects-list");
  std::string types;
  for (guint i = 0; i < gst_value_list_get_size(list); ++i) {
    const GstStructure* entry = gst_value_get_structure(gst_value_list_get_value(list, i));
    types += cat(G_VALUE_TYPE_NAME(gst_structure_get_value(entry, "object")), " ");
  }
  context(types);
  const guint count = gst_value_list_get_size(list);
  if (count == 0) gst_structure_free(found);
  return count;
}

constexpr GstClockTime kEndless = 1'000'000 * GST_SECOND;

class Abuse {
 public:
  Abuse(const std::string& options, unsigned seed)
      : pipeline_(
            "videotestsrc name=src pattern=snow ! capsfilter name=caps caps-change-mode=delayed "
            "caps=" +
            tiny_caps() + " ! lvdssink name=sink " + options),
        random_(seed) {
    // From another thread, new caps would race with the source's own negotiation.
    const GstPadProbeCallback change_caps = [](GstPad*, GstPadProbeInfo*, gpointer data) {
      auto& self = *static_cast<Abuse*>(data);
      const std::lock_guard lock(self.mutex_);
      if (!self.caps_.empty()) self.pipeline_.set("caps", std::exchange(self.caps_, {}), "caps");
      return GST_PAD_PROBE_OK;
    };
    const ObjectRef<GstPad> pad(gst_element_get_static_pad(pipeline_.element("caps"), "src"));
    gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_BUFFER, change_caps, this, nullptr);
    const GstPadProbeCallback add_film_and_gaps = [](GstPad* source, GstPadProbeInfo* info,
                                                     gpointer data) {
      GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
      const MiniRef<GstCaps> caps(gst_pad_get_current_caps(source));
      GstVideoInfo video;
      if (caps && gst_video_info_from_caps(&video, caps.get()) &&
          GST_VIDEO_INFO_IS_INTERLACED(&video))
        paint_film(buffer, video, buffer->offset);
      if (static_cast<Abuse*>(data)->gaps_)
        gst_pad_push_event(source, gst_event_new_gap(buffer->pts, 1));
      return GST_PAD_PROBE_OK;
    };
    gst_pad_add_probe(static_cast<GstPad*>(pipeline_.element("src")->srcpads->data),
                      GST_PAD_PROBE_TYPE_BUFFER, add_film_and_gaps, this, nullptr);
  }

  // Returns how many refreshes were seen to go out.
  double run(int changes) {
    // An application's other thread.
    std::atomic<bool> done = false;
    std::thread meddler([&] {
      for (int i = 0; !done; ++i) {
        pipeline_.set("dimming", cat(i * 7 % 101));
        if (i % 50 == 0) set_overlay(pipeline_.element("sink"), {i % 12, 0, 4, 2}, 0x80FFFFFF);
        if (i % 50 == 10) g_object_set(pipeline_.element("sink"), "overlay", nullptr, nullptr);
        if (i % 20 == 0) screenshot_of(pipeline_.element("sink"));
        refreshes_ = std::max(refreshes_, pipeline_.stat("refreshes"));
        g_usleep(1500);
      }
    });
    for (int i = 0; i < changes; ++i) {
      change();
      pipeline_.set(one_of({"dither", "overdrive", "opc", "video-direction", "deinterlace"}),
                    cat(random_() % 2));
      pipeline_.set("standby", cat(random_() % 12 == 0));
      pipeline_.set("signal-timeout", one_of({"0", "0", "0.01"}));
      pipeline_.set("signal-action", cat(random_() % 2));
      // A turn keeps the video off the planes.
      if (random_() % 2 == 0) pipeline_.set("video-direction", "identity");
      g_usleep(random_() % 3 == 0 ? random_() % 40'000 : random_() % 500);
    }
    check_it_plays_to_an_end();
    done = true;
    meddler.join();
    refreshes_ = std::max(refreshes_, pipeline_.stat("refreshes"));
    stop();
    check_errors();
    return refreshes_;
  }

 private:
  void check_errors() {
    pipeline_.read_bus();
    // The source sometimes stops like this when its sticky events meet a flush or a state change.
    for (const auto& [source, text, debug] : pipeline_.errors) {
      if (source != "src" || text != "Internal data stream error.") CHECK_EQ(text + debug, "");
    }
  }

  void set_state(GstState state) {
    const GstStateChangeReturn result = gst_element_set_state(pipeline_.get(), state);
    if (result == GST_STATE_CHANGE_FAILURE) check_errors();
    CHECK(result != GST_STATE_CHANGE_FAILURE);
  }

  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[random_() % choices.size()];
  }

  void seek(double rate, GstClockTime length) {
    const GstClockTime start = random_() % 100 * GST_SECOND / 7;
    gst_element_seek(pipeline_.get(), rate, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET,
                     start, GST_SEEK_TYPE_SET, start + length);
  }

  void stop() {
    pipeline_.stop();  // which keeps the errors
    pipeline_.set("async", cat(random_() % 3 != 0));
  }

  // Whatever came before. The seek starts a source that has ended or stopped.
  void check_it_plays_to_an_end() {
    pipeline_.set("standby", "false");
    pipeline_.set("signal-timeout", "0");
    set_state(GST_STATE_PAUSED);
    seek(1, kEndless);
    CHECK(pipeline_.reach(GST_STATE_PLAYING));
    CHECK(pipeline_.await_stat("refreshes", pipeline_.stat("refreshes") + 5));
    pipeline_.read_bus();
    seek(1, GST_SECOND / 10);
    CHECK(pipeline_.await_eos());
  }

  void change() {
    switch (random_() % 12) {
      case 0:
      case 2:
        return seek(one_of({1.0, 1.0, 4.0, -1.0}), kEndless);
      case 3:  // EOS comes at once, or after a few frames
        return seek(1, random_() % 4 * GST_SECOND / 25);
      case 4:
        // No sink recovers from a step that comes before it has started.
        if (GST_STATE(pipeline_.element("sink")) < GST_STATE_PAUSED) return;
        gst_element_send_event(
            pipeline_.element("sink"),
            gst_event_new_step(GST_FORMAT_BUFFERS, 1 + random_() % 3, 1, TRUE, FALSE));
        return;
      case 5:
        gaps_ = !gaps_;

        if (random_() % 4 == 0) check_it_plays_to_an_end();
        return;
      case 6:
      case 1: {
        const std::lock_guard lock(mutex_);
        caps_ = cat("video/x-raw,format=", one_of({"I420", "NV12", "BGRx", "v210"}),
                    ",width=", one_of({16, 6, 48}), ",height=", one_of({4, 8, 30}),
                    ",framerate=", one_of({"25/1", "60/1", "24000/1001"}),
                    ",interlace-mode=progressive");
        if (random_() % 3 == 0)
          caps_ =
              "video/x-raw,format=NV12,width=64,height=32,framerate=30/"
              "1,interlace-mode=interleaved";
        return;
      }
      default:
        const GstState state =
            one_of({GST_STATE_NULL, GST_STATE_READY, GST_STATE_PAUSED, GST_STATE_PAUSED,
                    GST_STATE_PLAYING, GST_STATE_PLAYING, GST_STATE_PLAYING});
        if (state == GST_STATE_NULL) stop();
        set_state(state);
    }
  }

  Pipeline pipeline_;
  std::mt19937 random_;
  double refreshes_ = 0;
  std::atomic<bool> gaps_ = false;

  std::mutex mutex_;  // guards caps_
  std::string caps_;
};

void abuse(const std::string& options, int changes) {
  const unsigned seed = g_getenv("LVDS_SEED") != nullptr ? std::stoi(g_getenv("LVDS_SEED")) : 1;
  context(cat("seed ", seed));
  CHECK(Abuse(options, seed).run(changes) > 4);
  CHECK_EQ(live_objects(), 0);
}

LVDS_TEST(the_leak_tracer_sees_a_buffer_that_is_kept) {
  const BufferRef kept(gst_buffer_new());
  CHECK_EQ(live_objects(), 1);
}

LVDS_TEST(a_thousand_changes_on_the_virtual_panel) {
  const TempDir folder;
  abuse("device=virtual n-threads=2 panel=" + shrunk_panel(folder, "cmo-v315b3-ln3") +
            " framing=active trace=" + folder.path("trace") + " snapshot=" + folder.path("png"),
        1000);
}

LVDS_TEST(changes_without_sync) {
  const TempDir folder;
  abuse("device=virtual sync=false panel=" + folder.write("p.panel", tiny_profile(2)), 400);
}

LVDS_TEST(changes_on_planes) {
  const FakeCard& card = FakeCard::install();
  const TempDir folder;
  for (const char* options : {"sync=true", "sync=false", "pacing=arrival"})
    abuse(cat(options, " panel=", folder.write("p.panel", tiny_profile())), 400);
  CHECK_WITHIN(card.plane_refreshes.load(), 50, 1e6);
  CHECK_WITHIN(card.drawn_refreshes.load(), 50, 1e6);
  CHECK_EQ(card.spoiled_frames.load(), 0);
}

LVDS_TEST(changes_on_a_stream) {
  const TempDir folder;
  CHECK_EQ(mkfifo(folder.path("fifo").c_str(), 0600), 0);
  const ext::Fd fifo(open(folder.path("fifo").c_str(), O_RDWR | O_NONBLOCK));
  std::atomic<bool> done = false;
  std::thread reader([&] {
    for (std::array<char, 4096> bytes{}; !done;) {
      if (read(fifo.get(), bytes.data(), bytes.size()) <= 0) g_usleep(3000);
    }
  });
  abuse(cat("device=", folder.path("fifo"), " panel=", folder.write("p.panel", tiny_profile())),
        400);
  done = true;
  reader.join();
}

}  // namespace
}  // namespace lvds::test
