// SPDX-License-Identifier: LGPL-2.1-or-later
// The application's overlay and logo, and the screenshot.
#include "tests/support/overlay.h"

#include "tests/picture/player.h"

namespace lvds::test {
namespace {

Pixels opaque(const Image& image) {
  Pixels pixels;
  for (const Pixel& pixel : image.pixels) {
    pixels.push_back(0xFF000000 | std::lround(pixel[0]) << 16 | std::lround(pixel[1]) << 8 |
                     std::lround(pixel[2]));
  }
  return pixels;
}

Image pasted(const Image& under, const Image& over, int left, int top) {
  return {under.width, under.height, [&](int x, int y) {
            const bool inside =
                x >= left && x < left + over.width && y >= top && y < top + over.height;
            return inside ? over.at(x - left, y - top) : under.at(x, y);
          }};
}

// Made by FFmpeg. Its left half is half-clear white, and its right half is red.
std::string logo_in(const TempDir& folder) {
  output_of(
      {"ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i",
       "color=s=8x4,format=rgba,geq=r=255:g='255*lt(X,4)':b='255*lt(X,4)':a='if(lt(X,4),128,255)'",
       "-frames:v", "1", folder.path("logo.png")});
  return folder.path("logo.png");
}

LVDS_TEST(an_overlay_is_in_the_panels_pixels_whatever_the_video_and_over_its_bars) {
  const Image menu = noise(40, 9);
  for (const Image& video : {noise(6, 6), noise(200, 60), noise(64, 36)}) {
    for (const char* how :
         {"", "fit=cover overscan=5", "video-direction=90r", "render-rectangle=\"<30,0,20,20>\""}) {
      context(cat(video.width, " ", how));
      const Capture capture =
          Player({64, 36}, how)
              .then([&](GstElement* sink) {
                set_overlay(sink, {-3, 30, 40, 9}, opaque(menu));
              })
              .add(video)
              .then([](GstElement* sink) { g_object_set(sink, "overlay", nullptr, nullptr); })
              .add(video)
              .play();
      CHECK(capture.refresh(1) == shown({64, 36}, video, how));
      CHECK(capture.refresh(0) == pasted(capture.refresh(1), menu, -3, 30));
    }
  }
}

LVDS_TEST(an_overlay_turns_with_the_mounting) {
  const Image menu = noise(20, 50);
  const Image black(36, 64, grey(0));
  const Capture capture = Player({64, 36}, "mounting=90r")
                              .then([&](GstElement* sink) {
                                set_overlay(sink, {2, 5, 20, 50}, opaque(menu));
                              })
                              .add(black)
                              .play();
  CHECK(capture.refresh(0) == shown({64, 36}, pasted(black, menu, 2, 5), "mounting=90r"));
}

LVDS_TEST(the_logo_is_over_subtitles_and_under_the_overlay) {
  const TempDir folder;
  const Image black(64, 36, grey(0));
  const Subtitle blue{{64, 36, Pixel{0, 0, 255}}, {64, 36, grey(255)}, {0, 0, 64, 36}};
  const Image got = Player({64, 36}, "overlay-file=" + logo_in(folder))
                        .then([](GstElement* sink) {
                          set_overlay(sink, {7, 0, 2, 1}, 0xFF00FF00);
                        })
                        .add(rgb_video(black), with_subtitles(rgb_video(black).pack(black), {blue}))
                        .play()
                        .refresh(0);
  CHECK_WITHIN(worst_error(got.part({0, 0, 4, 4}), {4, 4, Pixel{128, 128, 255}}), 0, 1);
  CHECK(got.at(6, 0) == Pixel{255, 0, 0} && got.at(7, 0) == Pixel{0, 255, 0} &&
        got.at(7, 4) == Pixel{0, 0, 255});
}

LVDS_TEST(a_bad_logo_is_an_error_at_the_start_and_a_warning_while_playing) {
  const TempDir folder;
  const std::string logo = logo_in(folder);
  const Image black(64, 36, grey(0));
  for (const std::string& bad :
       {folder.path("missing.png"), folder.path(""), folder.write("text.png", "words"),
        folder.write("half.png", read_file(logo).substr(0, 60))}) {
    context(bad);
    CHECK_HAS(error_of([&] { shown({64, 36}, black, "overlay-file=" + bad); }), bad);
    Player player({64, 36}, "overlay-file=" + logo);
    const Capture capture = player.add(black).set("overlay-file", bad).add(black).play();
    CHECK(capture.refresh(1).lit() == Rect{0, 0, 8, 4});
    CHECK_HAS(player.pipeline().warnings.at(0), bad);
  }
}

LVDS_TEST(a_menu_wakes_a_picture_that_has_gone_idle) {
  const Image white(64, 36, grey(255));
  const Capture capture = Player({64, 36}, "idle-timeout=0.05 idle-action=blank")
                              .add(white, 10)
                              .then([](GstElement* sink) {
                                set_overlay(sink, {0, 0, 2, 2}, 0xFF00FF00);
                              })
                              .add(white)
                              .play();
  CHECK(capture.refresh(9).lit().empty());
  CHECK(capture.refresh(10).at(0, 0) == Pixel{0, 255, 0});
}

LVDS_TEST(a_screenshot_is_the_picture_with_its_overlay_on_every_link) {
  const Video video("NV12", 30, 20);
  const Image samples = video.stored(noise(30, 20));
  const Image menu = noise(9, 5);
  const std::string how = "mounting=180 contrast=0.8 ";
  const Image want = pasted(shown({64, 36}, video, samples, how + "dither=none"),
                            shown({9, 5}, menu, "mounting=180"), 55, 31);
  for (const Panel& panel :
       {Panel{64, 36}, {64, 36, 6}, {64, 36, 10, Wire::Jeida, 2}, {64, 36, 8, Wire::Rgb}}) {
    context(panel.text());
    Player player(panel, how + "opc=software grey-correction=true gamma=3");
    player.add(video, samples).pause([&](Pipeline& pipeline) {
      GstElement* sink = pipeline.element("sink");
      set_overlay(sink, {0, 0, 9, 5}, opaque(menu));
      Pixels got = screenshot_of(sink);
      for (uint32_t& pixel : got) pixel |= 0xFF000000;
      CHECK(got == opaque(want));
      pipeline.set("standby", "true");
      CHECK(screenshot_of(sink) == Pixels(size_t{64} * 36, 0));
    });
    CHECK(screenshot_of(player.pipeline().element("sink")).empty());
  }
}

}  // namespace
}  // namespace lvds::test
