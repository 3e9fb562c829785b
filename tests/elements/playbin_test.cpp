// SPDX-License-Identifier: LGPL-2.1-or-later
// Real videos through playbin and gst-play-1.0.
#include <gst/base/gstbasetransform.h>
#include <gst/video/video.h>

#include <filesystem>

#include "tests/support/rig.h"
#include "tests/support/signals.h"

namespace lvds::test {
namespace {

std::string sink_in(const TempDir& folder) {
  return cat("lvdssink name=panel device=virtual panel=cmo-v315b3-ln3 trace=", folder.path("trace"),
             " snapshot=", folder.path("png"));
}

std::string playbin(const std::string& video, const TempDir& folder) {
  return cat("playbin uri=file://", video, " audio-sink=\"fakesink sync=true\" video-sink=\"",
             sink_in(folder), "\"");
}

void check_one_power_cycle(const TempDir& folder) {
  CHECK_EQ(Trace(folder.path("trace")).changes(Signal::Vdd).size(), 2);
  CHECK(std::filesystem::remove(folder.path("png")));
}

// playbin always plugs its converters; they must have nothing to do.
void check_no_converter_works(const Pipeline& pipeline) {
  const Owned<GstIterator, gst_iterator_free> all(gst_bin_iterate_recurse(GST_BIN(pipeline.get())));
  int filters = 0;
  gst_iterator_foreach(
      all.get(),
      [](const GValue* item, gpointer count) {
        gpointer element = g_value_get_object(item);
        if (!GST_IS_VIDEO_FILTER(element)) return;
        ++*static_cast<int*>(count);
        const ObjectRef<GstPad> pad(gst_element_get_static_pad(GST_ELEMENT(element), "sink"));
        CHECK(gst_pad_has_current_caps(pad.get()) == FALSE ||
              gst_base_transform_is_passthrough(GST_BASE_TRANSFORM(element)) != FALSE);
      },
      &filters);
  CHECK(filters > 0);
}

MiniRef<GstSample> last_sample(const Pipeline& pipeline) {
  GstSample* sample = nullptr;
  g_object_get(pipeline.element("panel"), "last-sample", &sample, nullptr);
  CHECK(sample != nullptr);
  return MiniRef<GstSample>(sample);
}

void seek(Pipeline& pipeline, gint64 to) {
  CHECK(gst_element_seek_simple(
      pipeline.get(), GST_FORMAT_TIME,
      static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE), to));
}

LVDS_TEST(playbin_plays_seeks_and_finishes_each_video) {
  for (const std::string& video : sample_videos()) {
    context(video);
    const TempDir folder;
    Pipeline pipeline(playbin(video, folder));
    CHECK(pipeline.reach(GST_STATE_PLAYING));
    check_no_converter_works(pipeline);
    g_usleep(300'000);
    gint64 duration = 0;
    CHECK(gst_element_query_duration(pipeline.get(), GST_FORMAT_TIME, &duration));
    seek(pipeline, duration - GST_SECOND);
    CHECK_EQ(pipeline.wait(), "");
    const MiniRef<GstSample> last = last_sample(pipeline);
    const GstClockTime at =
        gst_segment_to_stream_time(gst_sample_get_segment(last.get()), GST_FORMAT_TIME,
                                   gst_sample_get_buffer(last.get())->pts);
    CHECK_NEAR(at, duration, 1e9);
    pipeline.stop();
    check_one_power_cycle(folder);
  }
}

std::string subtitles_in(const TempDir& folder) {
  std::string text;
  for (int second = 0; second < 9; ++second) {
    text += cat(second + 1, "\n00:00:0", second, ",000 --> 00:00:0", second + 1, ",000\nWords\n\n");
  }
  return folder.write("a.srt", text);
}

LVDS_TEST(playbin_hands_subtitles_over_for_the_sink_to_draw) {
  const TempDir folder;
  Pipeline pipeline(playbin(sample_videos().back(), folder) + " suburi=file://" +
                    subtitles_in(folder));
  CHECK(pipeline.reach(GST_STATE_PLAYING));
  CHECK(eventually([&] {
    const MiniRef<GstSample> sample = last_sample(pipeline);
    GstBuffer* buffer = gst_sample_get_buffer(sample.get());
    return gst_buffer_get_video_overlay_composition_meta(buffer) != nullptr;
  }));
  check_no_converter_works(pipeline);
  seek(pipeline, 7 * GST_SECOND);
  CHECK_EQ(pipeline.wait(), "");
  pipeline.stop();
  check_one_power_cycle(folder);
}

LVDS_TEST(gst_play_seeks_and_finishes_each_video) {
  const TempDir folder;
  // It finds the subtitles that have a video's name.
  std::vector<std::string> videos = sample_videos();
  videos.push_back(folder.path("a.video"));
  std::filesystem::create_symlink(sample_videos().back(), videos.back());
  subtitles_in(folder);
  for (const std::string& video : videos) {
    context(video);
    const bool is_short = video.find("movie1") != std::string::npos;
    const std::string output =
        output_of({"env", "LC_ALL=C", "gst-play-1.0", "--no-interactive", "--audiosink=fakesink",
                   "--videosink=" + sink_in(folder),
                   is_short ? "--start-position=0.5" : "--start-position=7", video});
    CHECK_HAS(output, "Reached end of play list");
    CHECK_EQ(output.substr(std::min(output.size(), output.find("ERROR"))), "");
    check_one_power_cycle(folder);
  }
}

LVDS_TEST(with_the_manuals_flags_the_sink_gets_the_fields) {
  const TempDir folder;
  const std::string clip = folder.path("576i.ts");
  output_of({"ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i",
             "testsrc=s=720x576:r=25:d=0.4", "-pix_fmt", "yuv420p", "-flags", "+ilme+ildct", "-top",
             "1", clip});
  const std::string manual = read_file(cat(g_getenv("LVDS_SOURCE_DIR"), "/docs/playback.md"));
  const size_t at = manual.find("flags=");
  const std::string flags = manual.substr(at, manual.find(' ', at) - at);
  CHECK_HAS(manual, "gst-play-1.0 --" + flags);
  Pipeline pipeline(playbin(clip, folder) + " " + flags);
  CHECK(pipeline.reach(GST_STATE_PAUSED));
  const std::string caps =
      take_string(gst_caps_to_string(gst_sample_get_caps(last_sample(pipeline).get())));
  CHECK(caps.find("progressive") == std::string::npos);
  CHECK_HAS(caps, "framerate=(fraction)25/1");
}

LVDS_TEST(a_source_of_any_format_picks_a_fast_one_and_a_converter_converts_nothing) {
  for (const auto& [source, format] :
       {std::pair{"videotestsrc", "I420"},
        {"videotestsrc ! video/x-raw,format=Y444 ! videoconvert", "Y444"}}) {
    const TempDir folder;
    Pipeline pipeline(cat(source, " ! ", sink_in(folder)));
    CHECK(pipeline.reach(GST_STATE_PAUSED));
    CHECK_HAS(take_string(gst_caps_to_string(gst_sample_get_caps(last_sample(pipeline).get()))),
              cat("format=(string)", format));
  }
}

LVDS_TEST(a_gapless_playlist_changes_mode_with_the_panel_lit) {
  const TempDir folder;
  std::vector<std::string> command{"gst-play-1.0", "--no-interactive", "--gapless",
                                   "--videosink=" + sink_in(folder)};
  for (const char* rate : {"25", "30"}) {
    command.push_back(folder.path(cat(rate, ".mkv")));
    CHECK_EQ(Pipeline(cat("videotestsrc num-buffers=", rate, " ! video/x-raw,framerate=", rate,
                          "/1 ! jpegenc ! matroskamux ! filesink location=", command.back()))
                 .run(),
             "");
  }
  output_of(command);
  const Trace trace(folder.path("trace"));
  CHECK_EQ(trace.changes(Signal::RefreshHz).size(), 2);
  CHECK_EQ(trace.changes(Signal::Backlight).size(), 2);
  check_one_power_cycle(folder);
}

}  // namespace
}  // namespace lvds::test
