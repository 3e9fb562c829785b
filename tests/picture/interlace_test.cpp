// SPDX-License-Identifier: LGPL-2.1-or-later
// Interlaced video: each field is a picture of its own, at its own time and height.
#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr auto kTopFirst = GST_VIDEO_BUFFER_FLAG_TFF;
constexpr auto kInterlaced = GST_VIDEO_BUFFER_FLAG_INTERLACED;

// Picture `n` of a stream: flat, and unlike its neighbours in luma and in chroma.
Pixel colour_of(int n) { return {60.0 + 12 * n, n % 2 == 0 ? 110.0 : 150.0, 140.0 - 3 * n}; }

Video pal(const char* format, int width, int height, const std::string& interlacing) {
  return {format, width, height, cat("framerate=25/1,", Coding{}.field(), ",", interlacing)};
}

BufferRef woven(const Video& video, int top, int bottom, unsigned flags = 0) {
  const double scale = 1 << (video.bits() - 8);
  const Image samples(video.info.width, video.info.height,
                      [&](int, int y) { return colour_of(y % 2 == 0 ? top : bottom); });
  BufferRef buffer = video.pack(samples.map([&](double sample) { return sample * scale; }));
  GST_BUFFER_FLAG_SET(buffer.get(), flags);
  return buffer;
}

void check_pictures(const Capture& capture, const std::vector<int>& pictures) {
  CHECK_EQ(capture.refreshes(), pictures.size());
  for (int i = 0; i < capture.refreshes(); ++i) {
    const Image want(capture.panel.width, capture.panel.height, colour_of(pictures[i]));
    CHECK_WITHIN(worst_error(capture.refresh(i), Coding{}.to_levels(want, 255)), 0, 1);
  }
}

}  // namespace

LVDS_TEST(pal_gives_fifty_pictures_a_second_in_order_with_no_combing) {
  for (const bool top_first : {true, false}) {
    context(top_first ? "top field first" : "bottom field first");
    const Video video =
        pal("I420", 720, 576, "pixel-aspect-ratio=64/45,interlace-mode=interleaved");
    Player player(shipped("cmo-v315b3-ln3", 8));
    for (int n = 0; n < 6; n += 2) {
      player.add(video, top_first ? woven(video, n, n + 1, kTopFirst) : woven(video, n + 1, n));
    }
    check_pictures(player.play(), {0, 1, 2, 3, 4, 5});
    CHECK_NEAR(player.pipeline().stat("refresh-hz"), 50, 0.001);
  }
}

LVDS_TEST(fields_are_parted_in_each_format_and_in_the_order_of_the_caps) {
  for (const char* format : {"I420", "NV12", "YUY2", "UYVY", "P010_10LE", "v210", "I420_10BE"}) {
    for (const Panel& panel : {Panel{48, 32}, Panel{72, 48}, Panel{24, 16}}) {
      context(cat(format, " on ", panel.text()));
      const Video top =
          pal(format, 48, 32, "interlace-mode=interleaved,field-order=top-field-first");
      const Video bottom =
          pal(format, 48, 32, "interlace-mode=interleaved,field-order=bottom-field-first");
      check_pictures(Player(panel, "dither=none")
                         .add(top, woven(top, 0, 1))
                         .add(bottom, woven(bottom, 3, 2))
                         .play(),
                     {0, 1, 2, 3});
    }
  }
}

LVDS_TEST(a_mixed_stream_follows_each_buffers_flags) {
  const Video video = pal("I420", 48, 32, "interlace-mode=mixed");
  const Image detail(48, 32, [](int, int y) { return Pixel{y % 2 == 0 ? 16.0 : 235.0, 128, 128}; });
  check_pictures(
      Player({48, 32})
          .add(video, woven(video, 0, 1, kInterlaced | kTopFirst))
          .add(video, woven(video, 2, 2))
          .add(video, woven(video, 4, 3, kInterlaced))
          .add(video, woven(video, 5, 6, kInterlaced | kTopFirst | GST_VIDEO_BUFFER_FLAG_ONEFIELD))
          .play(),
      {0, 1, 2, 2, 3, 4, 5, 5});
  CHECK_WITHIN(worst_error(shown({48, 32}, video, detail), Coding{}.to_levels(detail, 255)), 0,
               0.01);
}

LVDS_TEST(both_fields_of_a_still_slope_land_at_the_same_height) {
  const Image slope(32, 32, [](int, int y) { return grey(8 * y); });
  const Video video = rgb_video(slope, "framerate=25/1,interlace-mode=interleaved");
  for (const auto& [side, method] : {std::pair{32, "bob"}, {80, "bob"}, {80, "adaptive"}}) {
    context(cat(side, " rows, ", method));
    const Capture capture =
        Player({side, side}, cat("deinterlace-method=", method)).add(video, slope).play();
    const Rect inner{0, side / 8, side, side * 3 / 4};
    const Image want = stretched(slope, side, side).part(inner);
    for (const int field : {0, 1}) {
      CHECK_WITHIN(worst_error(capture.refresh(field).part(inner), want), 0, 0.6);
    }
  }
}

LVDS_TEST(deinterlace_false_shows_the_woven_frame) {
  const Image picture = noise(48, 32);
  const Video video = rgb_video(picture, "framerate=25/1,interlace-mode=interleaved");
  const Capture capture = Player({48, 32}, "deinterlace=false deinterlace-method=bob")
                              .add(video, picture)
                              .set("deinterlace", "true")
                              .add(video, picture)
                              .play();
  CHECK(capture.refresh(0) == picture);
  CHECK(capture.refresh(1) == picture);
  // The bottom field comes first: its own rows, and their means between them.
  CHECK(capture.refresh(2).part({0, 5, 48, 1}) == picture.part({0, 5, 48, 1}));
  CHECK_NEAR(capture.refresh(2).at(9, 6)[0], (picture.at(9, 5)[0] + picture.at(9, 7)[0]) / 2, 0.5);
}

LVDS_TEST(fields_of_odd_and_tiny_frames_play) {
  for (const int height : {1, 2, 3, 5, 6}) {
    context(cat(height, " rows"));
    const Video video = pal("Y444", 5, height, "interlace-mode=interleaved");
    const Capture capture = Player({32, 16}, "force-aspect-ratio=false")
                                .add(video, woven(video, 0, 1, kTopFirst))
                                .play();
    check_pictures(capture, {0, height > 1 ? 1 : 0});
  }
}

}  // namespace lvds::test
