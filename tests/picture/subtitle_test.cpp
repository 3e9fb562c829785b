// SPDX-License-Identifier: LGPL-2.1-or-later
// Overlay compositions: their place, their sharpness and how they blend.
#include <sys/resource.h>

#include <algorithm>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"
#include "tests/support/process.h"

namespace lvds::test {
namespace {

// `under` with the subtitle laid over it at `x`, `y`, by the "over" operator.
Image blended(const Image& under, const Subtitle& subtitle, int x, int y, double top = 255) {
  const Image colour = subtitle.colour.on_black(under.width, under.height, x, y);
  const Image alpha = subtitle.alpha.on_black(under.width, under.height, x, y);
  return {under.width, under.height, [&](int column, int row) {
            Pixel pixel = under.at(column, row);
            for (size_t c = 0; c < 3; ++c) {
              pixel[c] = std::lerp(pixel[c], colour.at(column, row)[c] * top / 255,
                                   alpha.at(column, row)[0] / 255);
            }
            return pixel;
          }};
}

Image shown_with(const Panel& panel, const Video& video, const Image& samples,
                 const std::vector<Subtitle>& subtitles, const std::string& properties = "") {
  return Player(panel, properties)
      .add(video, with_subtitles(video.pack(samples), subtitles))
      .play()
      .refresh(0);
}

}  // namespace

LVDS_TEST(a_subtitle_is_blended_by_its_alpha_and_changes_nothing_beside_it) {
  const Subtitle subtitle{noise(37, 9, 8, 2), noise(37, 9, 8, 3), {21, 30, 37, 9}};
  for (const auto& [format, bits] :
       {std::pair{"NV12", 8}, {"BGRx", 8}, {"P010_10LE", 10}, {"BGRx", 10}}) {
    for (const Panel& panel : every_link(156, 50, bits)) {
      context(cat(format, " on ", panel.text()));
      const Video video(format, 156, 50);
      const Image samples = noise(156, 50, video.bits());
      const Image plain = shown(panel, video, samples);
      const Image got = shown_with(panel, video, samples, {subtitle});
      CHECK_WITHIN(worst_error(got, blended(plain, subtitle, 21, 30, panel.top())), 0,
                   1.6 * panel.top() / 255);
      CHECK(got.part({0, 0, 21, 50}) == plain.part({0, 0, 21, 50}));
      CHECK(got.part({58, 0, 98, 50}) == plain.part({58, 0, 98, 50}));
    }
  }
}

LVDS_TEST(pixels_drawn_for_the_panel_arrive_unscaled_over_a_small_video) {
  const Image video(40, 20, grey(60));
  // A place is given in whole pixels of the video, so it is rarely the exact size of the text.
  for (const int width : {80, 79, 82}) {
    context(cat(width, " pixels of text"));
    const Subtitle subtitle{noise(width, 16), {width, 16, grey(255)}, {10, 15, 20, 4}};
    const Image got = shown_with({160, 80}, rgb_video(video), video, {subtitle});
    CHECK(got == blended({160, 80, grey(60)}, subtitle, 40, 60));
  }
}

LVDS_TEST(a_scaled_subtitle_has_no_dark_fringe) {
  const Image white(40, 20, grey(255));
  const Image dots(20, 4, [](int x, int y) { return grey((x + y) % 3 == 0 ? 255 : 0); });
  const std::vector<Subtitle> subtitles{{dots, dots, {10, 15, 20, 4}}};
  CHECK_WITHIN(
      worst_error(shown_with({160, 80}, rgb_video(white), white, subtitles), {160, 80, grey(255)}),
      0, 1);
  const Rect lit = shown_with({160, 80}, rgb_video(white), {40, 20, grey(0)}, subtitles).lit();
  CHECK(lit == Rect{40, 60, 80, 16});
}

LVDS_TEST(subtitles_stack_reach_into_the_bars_and_are_cut_at_the_panels_edge) {
  const Image video = noise(60, 50);
  const Subtitle wide{noise(200, 10, 8, 2), {200, 10, grey(255)}, {-70, 44, 200, 10}};
  const Subtitle high{noise(9, 70, 8, 3), {9, 70, grey(255)}, {-30, -8, 9, 70}};
  const Subtitle gone{noise(9, 9), {9, 9, grey(255)}, {400, 0, 9, 9}};
  const Image got = shown_with({156, 50}, rgb_video(video), video, {wide, high, gone});
  CHECK(got == blended(blended(video.on_black(156, 50, 48, 0), wide, -22, 44), high, 18, -8));
}

LVDS_TEST(a_subtitle_lasts_as_long_as_the_buffers_carry_it) {
  const Image picture = noise(64, 32);
  const Video video = rgb_video(picture);
  const Subtitle first{noise(20, 6, 8, 2), {20, 6, grey(255)}, {8, 20, 20, 6}};
  const Subtitle second{noise(20, 6, 8, 3), first.alpha, first.place};
  BufferRef buffer = with_subtitles(video.pack(picture), {first});
  BufferRef same(gst_buffer_copy(buffer.get()));
  const Capture capture = Player({64, 32})
                              .add(video, std::move(buffer))
                              .add(video, std::move(same))
                              .add(video, with_subtitles(video.pack(picture), {second}))
                              .add(picture)
                              .play();
  CHECK(capture.refresh(0) == blended(picture, first, 8, 20));
  CHECK(capture.refresh(1) == capture.refresh(0));
  CHECK(capture.refresh(2) == blended(picture, second, 8, 20));
  CHECK(capture.refresh(3) == picture);
}

LVDS_TEST(subtitles_turn_with_video_direction_and_mounting) {
  const Image picture = noise(48, 30);
  const Subtitle subtitle{noise(20, 6, 8, 2), {20, 6, grey(255)}, {3, 21, 20, 6}};
  for (const char* direction : {"90r", "180", "90l", "horiz", "ur-ll"}) {
    context(direction);
    for (const std::string& turn : {cat("video-direction=", direction), cat("mounting=", direction),
                                    cat("mounting=90l video-direction=", direction)}) {
      CHECK(shown_with({48, 48}, rgb_video(picture), picture, {subtitle}, turn) ==
            shown({48, 48}, blended(picture, subtitle, 3, 21), turn));
    }
  }
}

LVDS_TEST(subtitles_stay_upright_over_a_video_that_its_tag_turns) {
  const Image black(48, 30, grey(0));
  const Subtitle subtitle{noise(20, 6, 8, 2), {20, 6, grey(255)}, {3, 21, 20, 6}};
  const Capture capture =
      Player({48, 30})
          .tag("rotate-90")
          .add(rgb_video(black), with_subtitles(rgb_video(black).pack(black), {subtitle}))
          .play();
  CHECK(capture.refresh(0) == blended(black, subtitle, 3, 21));
}

LVDS_TEST(the_tiles_of_a_wall_show_their_parts_of_an_overlay) {
  const Image black(48, 30, grey(0));
  const Subtitle overlay{noise(48, 30), {48, 30, grey(255)}, {0, 0, 48, 30}};
  for (const char* turn : {"identity", "90r", "horiz"}) {
    const Image turned = shown({48, 48}, overlay.colour, cat("mounting=", turn));
    const Image upright = turned.part(turned.lit());
    const Image wall = stretched(upright, 6 * upright.width, 6 * upright.height);
    for (const auto& [x, y] : {std::pair{0, 0}, {70, 50}, {wall.width - 48, wall.height - 30}}) {
      context(cat(turn, ", the tile at ", x, ",", y));
      const std::string tile = cat("mounting=", turn, " render-rectangle=\"<", -x, ",", -y, ",",
                                   wall.width, ",", wall.height, ">\"");
      CHECK_WITHIN(worst_error(shown_with({48, 30}, rgb_video(black), black, {overlay}, tile),
                               wall.part({x, y, 48, 30})),
                   0, 0.6);
    }
  }
}

// Each case is a process of its own, so its peak of memory is its own.
LVDS_TEST(a_tile_of_a_wall_takes_the_memory_of_a_single_panel) {
  const auto peak_after = [](int side) {
    const Video video("I420", 64, 36);
    const Image small(64, 36, grey(128));
    Player player({1280, 720}, cat("n-threads=1 render-rectangle=\"<", -1280 * (side / 2), ",",
                                   -720 * (side / 2), ",", 1280 * side, ",", 720 * side, ">\""));
    for (unsigned seed = 1; seed <= 3; ++seed) {
      player.add(video,
                 with_subtitles(video.pack(small),
                                {{noise(320, 180, 8, seed), noise(320, 180), {0, 0, 64, 36}}}));
    }
    player.play_to("/dev/null");
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
  };
  const auto single = static_cast<double>(peak_after(1));
  CHECK_WITHIN(peak_after(6), 0, 1.5 * single);
}

double steepest_edge(const Image& image) {
  double steepest = 0;
  for (size_t i = 1; i < image.pixels.size(); ++i)
    steepest = std::max(steepest, std::abs(image.pixels[i][1] - image.pixels[i - 1][1]));
  return steepest;
}

// Black video with a line of text, by each of GStreamer's ways to draw one.
std::vector<std::string> texts_over(int height, const TempDir& folder) {
  const std::string video =
      cat("videotestsrc num-buffers=1 pattern=black ! video/x-raw,format=I420,width=160,height=",
          height, ",framerate=60/1 ! ");
  const std::string srt = folder.write("a.srt", "1\n00:00:00,000 --> 00:00:01,000\nHILL\n\n");
  output_of({"ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i",
             cat("color=r=60:d=0.1:s=160x", height), "-i", srt, "-c:v", "rawvideo", "-c:s", "ass",
             folder.path("a.mkv")});
  return {video + "textoverlay text=HILL font-desc=Sans,60",
          cat("filesrc location=", srt, " ! subparse ! text.text_sink ", video,
              "textoverlay name=text font-desc=Sans,60"),
          cat("filesrc location=", folder.path("a.mkv"),
              " ! matroskademux name=d d.subtitle_0 ! text.text_sink d.video_0 ! queue ! "
              "assrender name=text wait-text=true")};
}

LVDS_TEST(text_is_as_sharp_on_a_turned_panel_as_on_an_upright_one) {
  const TempDir folder;
  for (const std::string& source : texts_over(40, folder)) {
    context(source);
    const Image upright = Player({720, 180}).from(source).play().refresh(0);
    CHECK_WITHIN(steepest_edge(upright), 200, 255);
    for (const char* turn : {"mounting=90r", "video-direction=90l"})
      CHECK(Player({180, 720}, turn).from(source).play().refresh(0) ==
            shown({180, 720}, upright, turn));
  }
}

LVDS_TEST(text_stays_on_the_panel_and_sharp_where_the_video_is_cropped) {
  const TempDir folder;
  for (const std::string& source : texts_over(120, folder)) {
    context(source);
    const Image whole = Player({960, 540}).from(source).play().refresh(0);
    CHECK(!whole.lit().empty());
    CHECK(Player({960, 540}, "fit=cover overscan=10").from(source).play().refresh(0) == whole);
  }
}

LVDS_TEST(textoverlay_draws_at_the_panels_resolution) {
  // The steepest edge of text that was drawn small and then enlarged six times is 255 / 6.
  const Image got = Player({960, 540})
                        .from(
                            "videotestsrc num-buffers=1 pattern=black ! "
                            "video/x-raw,format=I420,width=160,height=90,framerate=60/1 ! "
                            "textoverlay text=HILLTHE font-desc=Sans,30")
                        .play()
                        .refresh(0);
  CHECK_WITHIN(steepest_edge(got), 200, 255);
  CHECK_NEAR(got.lit().x + got.lit().width / 2.0, 480, 12);
  CHECK_WITHIN(got.lit().y, 270, 520);
}

}  // namespace lvds::test
