// SPDX-License-Identifier: LGPL-2.1-or-later
// The rate that the timestamps have, against the one that the caps declare.
#include <algorithm>
#include <random>

#include "cadence/rate_estimator.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

constexpr double kFilm = 24000 / 1001.0;
constexpr double kNtsc = 30000 / 1001.0;

struct Stretch {
  double fps;
  double seconds;
  double jitter_ms = 0;
  int keeps = 1;  // the first so many frames of each `of`
  int of = 1;
};

// When the rate changed, and to what. The stamps are whole milliseconds, as Matroska's and FLV's.
std::vector<std::pair<double, double>> changes(double declared, const std::vector<Stretch>& video) {
  RateEstimator estimator;
  estimator.declare(declared);
  estimator.first_frame({});
  std::vector<std::pair<double, double>> found;
  std::mt19937 random(1);
  double time = 1;
  for (const auto& [fps, seconds, jitter_ms, keeps, of] : video) {
    std::uniform_real_distribution<double> jitter(-jitter_ms, jitter_ms);
    for (int frame = 0; frame < seconds * fps; ++frame, time += 1 / fps) {
      if (frame % of >= keeps) continue;
      const double before = estimator.rate();
      estimator.add(std::llround(time * 1e3 + jitter(random)) * 1'000'000);
      if (estimator.rate() != before) found.emplace_back(time - 1, estimator.rate());
    }
  }
  return found;
}

LVDS_TEST(each_rate_is_found_once_and_within_four_seconds) {
  for (const double fps :
       {12.5, 15.0, kFilm, 24.0, 25.0, kNtsc, 30.0, 50.0, 2 * kNtsc, 60.0, 120.0}) {
    for (const double declared : {0.0, 1000.0, 0.93 * fps, fps == 25 ? 30 : 7.5}) {
      for (const double jitter_ms : {0, 1}) {
        for (const auto& [keeps, of] : {std::pair{1, 1}, {19, 20}, {40, 60}}) {
          context(cat(fps, " as ", declared, ", ", jitter_ms, " ms, ", keeps, " of ", of));
          const auto found = changes(declared, {{fps, 120, jitter_ms, keeps, of}});
          CHECK_EQ(found.size(), 1);
          CHECK_WITHIN(found[0].first, 0, 4);
          CHECK_NEAR(found[0].second, fps, 1e-6);
        }
      }
    }
  }
}

LVDS_TEST(a_true_declaration_stands_through_jitter_and_lost_frames) {
  for (const double fps : {5.0, kFilm, 24.0, 25.0, kNtsc, 30.0, 2 * kNtsc, 60.0}) {
    for (const double jitter_ms : {0, 1, 3, 8, 20}) {
      context(cat(fps, ", ", jitter_ms, " ms"));
      CHECK(changes(fps, {{fps, 300, jitter_ms}, {fps, 60, jitter_ms, 1, 2}}).empty());
    }
  }
  // A camera's crystal, and film that is stamped by the fields of 3:2.
  CHECK(changes(30, {{30.004, 60}, {29.99, 60}}).empty());
  std::vector<Stretch> pulldown(500);
  for (int i = 0; i < 500; ++i) pulldown[i] = {kNtsc / (i % 2 == 0 ? 1 : 1.5), 1e-3};
  CHECK(changes(kNtsc, pulldown).empty());
}

LVDS_TEST(a_steady_rate_that_no_standard_has_is_found_too) {
  CHECK_NEAR(changes(27.5, {{27.5, 10}}).at(0).second, 27.5, 1e-9);
  CHECK_NEAR(changes(30, {{28.3, 10}}).at(0).second, 28.3, 0.01);
}

LVDS_TEST(a_rate_that_comes_and_goes_is_not_followed_to_and_fro) {
  for (const double seconds : {1, 3, 5, 10, 25}) {
    context(cat(seconds));
    std::vector<Stretch> video(40);
    for (int i = 0; i < 40; ++i) video[i] = {i % 2 == 0 ? 25.0 : 30.0, seconds};
    const auto found = changes(0, video);
    CHECK_WITHIN(found.size(), 0, 2);
    CHECK(seconds < 5 || found.back().second == 30);
  }
  const auto found = changes(30, {{30, 10}, {25, 60}});
  CHECK_EQ(found.size(), 1);
  CHECK_WITHIN(found[0].first, 40, 44);
}

struct Played {
  std::vector<double> modes;
  std::vector<int> holds;  // the refreshes of each picture
};

Played result_of(Pipeline& pipeline, const TempDir& folder) {
  CHECK_EQ(pipeline.wait(), "");
  pipeline.stop();
  Played played;
  for (const StructureRef& mode : pipeline.modes)
    played.modes.push_back(number_in(mode.get(), "refresh-hz"));
  std::optional<bool> last;
  for (const uint32_t pixel : first_pixels(folder.path("out"))) {
    const bool is_light = (pixel & 0x80) != 0;
    if (std::exchange(last, is_light) != is_light) played.holds.push_back(0);
    ++played.holds.back();
  }
  return played;
}

std::string sink_in(const TempDir& folder) {
  return cat(" ! lvdssink sync=false payload=rgb dither=none panel=",
             shrunk_panel(folder, "samsung-lta230an03"),
             " force-aspect-ratio=false device=", folder.path("out"));
}

// Eight seconds of black and white in turn. MPEG-4 video has no rate of its own to declare.
Played muxed(const std::string& kind, const std::string& rate, const std::string& keeps) {
  context(cat(kind, " at ", rate, ", ", keeps));
  const TempDir folder;
  const std::string clip = folder.path("clip." + kind);
  output_of({"ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i",
             "color=s=64x64:d=8:r=" + rate, "-vf",
             cat("select='", keeps, "',geq='16+219*mod(N,2)':128:128"), "-fps_mode", "vfr", "-c:v",
             kind == "mp4" ? "mpeg4" : "libx264", clip});
  const std::map<std::string, std::string> readers{{"mp4", "qtdemux ! avdec_mpeg4"},
                                                   {"mkv", "matroskademux ! avdec_h264"},
                                                   {"ts", "tsdemux ! h264parse ! avdec_h264"},
                                                   {"flv", "flvdemux ! h264parse ! avdec_h264"}};
  Pipeline pipeline(cat("filesrc location=", clip, " ! ", readers.at(kind), sink_in(folder)));
  pipeline.play();
  return result_of(pipeline, folder);
}

LVDS_TEST(a_recording_with_lost_frames_is_an_even_two_two_from_its_first_frame) {
  for (const char* kind : {"mp4", "mkv", "ts", "flv"}) {
    const auto [modes, holds] = muxed(kind, "30", "mod(n+1,20)");
    CHECK_EQ(modes.size(), 1);
    CHECK_NEAR(modes[0], 60, 0.003);
    CHECK_EQ(holds.size(), 228);
    for (size_t i = 0; i + 1 < holds.size(); ++i) CHECK_EQ(holds[i], i % 19 == 18 ? 4 : 2);
  }
}

LVDS_TEST(a_screen_recording_shows_every_frame_of_its_bursts) {
  for (const char* kind : {"mp4", "mkv", "ts", "flv"}) {
    const auto [modes, holds] = muxed(kind, "60", "lt(mod(n,60),50)");
    CHECK_EQ(modes.size(), 1);
    CHECK_NEAR(modes[0], 60, 0.003);
    CHECK_EQ(holds.size(), 400);
  }
}

LVDS_TEST(steady_video_keeps_one_mode_in_each_container) {
  for (const char* kind : {"mp4", "mkv", "ts", "flv"}) {
    for (const auto& [rate, hz] : {std::pair{"25", 50.0}, {"30000/1001", 2 * kNtsc}}) {
      const auto [modes, holds] = muxed(kind, rate, "1");
      CHECK_EQ(modes.size(), 1);
      CHECK_NEAR(modes[0], hz, 0.003);
      CHECK_EQ(std::ranges::count(holds, 2), std::ssize(holds));
    }
  }
}

Played pushed(const std::string& declared, int frames, const std::function<double(int)>& ms_of,
              GstClockTime duration = GST_CLOCK_TIME_NONE) {
  const TempDir folder;
  Pipeline pipeline("appsrc name=src" + sink_in(folder));
  pipeline.set_caps(tiny_caps(declared));
  pipeline.play();
  for (int i = 0; i < frames; ++i)
    pipeline.push(frame_of(plain(i % 2 * 0xFF), std::llround(1e6 * ms_of(i)), duration));
  pipeline.end_stream();
  return result_of(pipeline, folder);
}

LVDS_TEST(film_that_is_declared_with_a_rounded_period_gets_films_mode) {
  const auto stamp = [](int i) { return std::round(i * 1000 / kFilm); };
  const Played wanted = pushed("24000/1001", 200, stamp);
  const Played got = pushed("500/21", 200, stamp, 42 * GST_MSECOND);
  CHECK(got.modes == wanted.modes && got.holds == wanted.holds);
}

LVDS_TEST(a_made_up_25_gives_way_to_the_first_frames_duration) {
  const Played got = pushed(
      "25/1", 200, [](int i) { return i * 1000.0 / 30; }, GST_SECOND / 30);
  CHECK_EQ(got.modes.size(), 1);
  CHECK_NEAR(got.modes[0], 60, 0.003);
  const Played real = pushed(
      "25/1", 200, [](int i) { return i * 40.0; }, 100 * GST_MSECOND);
  CHECK_EQ(real.modes.size(), 1);
  CHECK_NEAR(real.modes[0], 50, 0.003);
}

LVDS_TEST(a_whole_rate_that_the_first_frame_bears_out_is_believed) {
  const Played got = pushed(
      "29/1", 200, [](int i) { return i * 1000.0 / 29; }, GST_SECOND / 29);
  CHECK_EQ(got.modes.size(), 1);
  CHECK_NEAR(got.modes[0], 58, 0.003);
}

LVDS_TEST(a_camera_that_declares_no_rate_gets_its_mode_within_four_seconds) {
  const auto [modes, holds] = pushed(
      "0/1", 250, [](int i) { return i * 40.0; }, 40 * GST_MSECOND);
  CHECK_EQ(modes.size(), 2);
  CHECK_NEAR(modes[1], 50, 0.003);
  CHECK_EQ(holds.size(), 250);
  CHECK_EQ(std::count(holds.begin() + 100, holds.end(), 2), 150);
}

LVDS_TEST(jitter_midway_between_two_refreshes_breaks_no_cadence_with_no_rate) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> jitter(-1, 1);
  const auto [modes, holds] = pushed(
      "0/1", 300, [&](int i) { return i == 0 ? 0 : (i + 0.25) * 1000 / 30 + jitter(random); });
  CHECK_EQ(modes.size(), 1);
  CHECK_EQ(std::count(holds.begin() + 1, holds.end(), 2), 299);
}

}  // namespace
}  // namespace lvds::test
