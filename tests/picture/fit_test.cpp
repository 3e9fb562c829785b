// SPDX-License-Identifier: LGPL-2.1-or-later
// Which part of the video is shown: fit, overscan, AFD and bar data.
#include <gst/video/video-anc.h>

#include "panel/text_file.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"
#include "tests/support/process.h"

namespace lvds::test {
namespace {

const Panel kWide{64, 36};

LVDS_TEST(cover_fills_the_panel_or_the_rectangle_with_the_middle_of_the_video) {
  const Image tall = noise(64, 48);
  CHECK(shown(kWide, tall, "fit=cover") == tall.part({0, 6, 64, 36}));
  const Image wide = noise(90, 36);
  CHECK(shown(kWide, wide, "fit=cover") == wide.part({13, 0, 64, 36}));
  CHECK(shown(kWide, wide, "fit=cover render-rectangle=\"<8,0,20,36>\"") ==
        wide.part({35, 0, 20, 36}).on_black(64, 36, 8, 0));
  const Image upright = noise(36, 80);
  CHECK(shown(kWide, upright, "fit=cover mounting=90r") ==
        shown(kWide, upright.part({0, 8, 36, 64}), "mounting=90r"));
  const Image small = noise(32, 24);
  CHECK(shown(kWide, small, "fit=cover") == shown(kWide, small.part({0, 3, 32, 18})));
}

LVDS_TEST(overscan_crops_each_edge_and_keeps_the_shape) {
  const Image picture = noise(80, 60);
  CHECK(shown({64, 48}, picture, "overscan=10") == picture.part({8, 6, 64, 48}));
  CHECK(shown(kWide, picture, "overscan=10 fit=cover") == picture.part({8, 12, 64, 36}));
  const Video video("I420", 720, 576, "pixel-aspect-ratio=64/45");
  for (const char* percent : {"0.1", "2.5", "5", "45"}) {
    CHECK(shown({640, 360}, video, {720, 576, Pixel{235, 128, 128}}, cat("overscan=", percent)) ==
          Image(640, 360, grey(255)));
  }
  for (const int side : {1, 2, 3}) {
    CHECK(shown({4, 4}, Video("I420", side, side), {side, side, Pixel{235, 128, 128}},
                "overscan=45 fit=cover") == Image(4, 4, grey(255)));
  }
}

LVDS_TEST(the_fit_changes_in_pause) {
  const Image tall = noise(64, 48);
  const Capture capture = Player(kWide).add(tall).pause([](Pipeline& pipeline) {
    pipeline.set("fit", "cover");
    await_refreshes(pipeline, 4);
  });
  CHECK(capture.refresh(0).lit() == Rect{8, 0, 48, 36});
  CHECK(capture.refresh(capture.refreshes() - 1) == tall.part({0, 6, 64, 36}));
}

BufferRef flagged(const Image& picture, int code) {
  BufferRef buffer = rgb_video(picture).pack(picture);
  gst_buffer_add_video_afd_meta(
      buffer.get(), 0, code == 0 ? GST_VIDEO_AFD_SPEC_ATSC_A53 : GST_VIDEO_AFD_SPEC_DVB_ETSI,
      static_cast<GstVideoAFDValue>(code));
  return buffer;
}

// The codes are those of ETSI TS 101 154, table B.2.
LVDS_TEST(each_afd_code_gives_its_picture) {
  struct Row {
    int width;  // of a frame 252 high
    std::vector<int> codes;
    Rect active;
  };
  for (const auto& [width, codes, active] : {Row{336, {0, 8, 9, 13}, {0, 0, 336, 252}},
                                             {336, {2}, {0, 0, 336, 189}},
                                             {336, {3}, {0, 0, 336, 216}},
                                             {336, {11}, {0, 18, 336, 216}},
                                             {336, {4, 10, 14, 15}, {0, 32, 336, 189}},
                                             {448, {2, 8, 10, 14, 15}, {0, 0, 448, 252}},
                                             {448, {9, 13}, {56, 0, 336, 252}},
                                             {448, {3, 11}, {28, 0, 392, 252}}}) {
    const Image picture = noise(width, 252);
    const Panel panel{active.width, active.height};
    for (const int code : codes) {
      context(cat(width, ", AFD ", code));
      CHECK(Player(panel).add(rgb_video(picture), flagged(picture, code)).play().refresh(0) ==
            picture.part(active));
    }
  }
}

LVDS_TEST(a_flag_lasts_through_a_group_of_pictures_and_can_be_ignored) {
  const Image white(64, 48, grey(255));
  const Video video = rgb_video(white);
  const Capture capture = Player(kWide)
                              .add(video, flagged(white, 10))
                              .add(white, 200)
                              .add(white)
                              .add(video, flagged(white, 10))
                              .set("active-format", "false")
                              .add(video, flagged(white, 10))
                              .play();
  for (const auto& [refresh, width] : {std::pair{0, 64}, {1, 64}, {201, 48}, {202, 64}, {203, 48}})
    CHECK_EQ(capture.refresh(refresh).lit().width, width);
}

LVDS_TEST(bar_data_goes_before_afd_unless_it_is_outside_the_frame) {
  const Image picture = noise(64, 720);
  const auto shown_with = [&](const Rect& size, bool letterbox, guint last, guint first) {
    BufferRef buffer = flagged(picture, 8);
    gst_buffer_add_video_bar_meta(buffer.get(), 0, letterbox ? TRUE : FALSE, last, first);
    return Player({size.width, size.height})
        .add(rgb_video(picture), std::move(buffer))
        .play()
        .refresh(0);
  };
  const Rect scope{0, 88, 64, 544};
  CHECK(shown_with(scope, true, 87, 632) == picture.part(scope));
  // ATSC A/53 counts the lines of the raster, where 720p starts at 26.
  CHECK(shown_with(scope, true, 113, 658) == picture.part(scope));
  CHECK(shown_with({8, 0, 48, 720}, false, 7, 56) == picture.part({8, 0, 48, 720}));
  for (const auto& [last, first] : {std::pair{500U, 100U}, {100U, 9000U}, {~0U, ~0U}})
    CHECK(shown_with({0, 0, 64, 720}, true, last, first) == picture);
}

LVDS_TEST(letterboxed_mpeg2_with_afd_10_fills_a_wide_panel) {
  const TempDir folder;
  output_of({"ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i",
             "color=white:720x432:r=25:d=0.4", "-vf", "pad=720:576:0:72", "-aspect", "4:3", "-q:v",
             "1", folder.path("plain.m2v")});
  // User data goes before each picture's first slice.
  std::string stream = read_file(folder.path("plain.m2v"));
  const std::string slice("\0\0\1\1", 4);
  const std::string afd(
      "\0\0\1\xB2"
      "DTG1\x41\xFA",
      10);
  for (size_t at = 0; (at = stream.find(slice, at)) != std::string::npos; at += 14)
    stream.insert(at, afd);
  const std::string source = cat("filesrc location=", folder.write("afd.m2v", stream),
                                 " ! mpegvideoparse ! avdec_mpeg2video");
  const Capture capture = Player({640, 360}).from(source).play();
  for (const int refresh : {0, capture.refreshes() - 1})
    CHECK_WITHIN(worst_error(capture.refresh(refresh), {640, 360, grey(255)}), 0, 8);
  CHECK_NEAR(Player({640, 360}, "active-format=false").from(source).play().refresh(0).mean(1),
             255 * 0.75 * 0.75, 2);
}

}  // namespace
}  // namespace lvds::test
