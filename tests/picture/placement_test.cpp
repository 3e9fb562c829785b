// SPDX-License-Identifier: LGPL-2.1-or-later
// Which part of a frame is shown, where on the panel, and which way up.
#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

BufferRef cropped(BufferRef buffer, const Rect& part) {
  GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer.get());
  crop->x = part.x;
  crop->y = part.y;
  crop->width = part.width;
  crop->height = part.height;
  return buffer;
}

void set_rectangle(GstElement* sink, const Rect& area) {
  CHECK(gst_video_overlay_set_render_rectangle(GST_VIDEO_OVERLAY(sink), area.x, area.y, area.width,
                                               area.height) != FALSE);
}

constexpr std::array kDirections{"identity", "90r",  "180",   "90l",
                                 "horiz",    "vert", "ul-lr", "ur-ll"};

std::string test_card(const char* format, int width, int height) {
  return cat("videotestsrc num-buffers=1 pattern=smpte ! video/x-raw,format=", format,
             ",width=", width, ",height=", height, ",framerate=60/1");
}

}  // namespace

LVDS_TEST(a_crop_at_the_panels_size_is_shown_pixel_for_pixel) {
  for (const char* format : {"I420", "NV12", "P010_10LE", "YUY2", "Y444"}) {
    Video video(format, 120, 60, Coding{}.field());
    video.with_meta = true;
    const Coding coding{kBt709, false, video.bits()};
    const Image samples = video.stored(noise(120, 60, video.bits()));
    const Panel panel{70, 30, video.bits()};
    for (const Rect& part : {Rect{0, 0, 70, 30}, {50, 30, 70, 30}, {13, 7, 70, 30}}) {
      context(cat(format, " from ", part.x, ",", part.y));
      // Decoders give the cropped size in the caps, and the whole in the GstVideoMeta.
      const Capture capture =
          Player(panel)
              .add({format, 70, 30, coding.field()}, cropped(video.pack(samples), part))
              .play();
      const Image want = coding.to_levels(samples.part(part), panel.top());
      CHECK_WITHIN(worst_error(capture.refresh(0), want), 0, 0.75);
    }
  }
}

LVDS_TEST(a_scaled_crop_has_its_own_shape_and_nothing_from_outside) {
  for (const char* format : {"BGRx", "RGB"}) {
    context(format);
    const Video video(format, 120, 60);
    const Image picture = noise(120, 60);
    const Rect part{33, 11, 20, 30};
    const Capture capture = Player({160, 90}).add(video, cropped(video.pack(picture), part)).play();
    const Image want = stretched(picture.part(part), 60, 90).on_black(160, 90, 50, 0);
    CHECK_WITHIN(worst_error(capture.refresh(0), want), 0, 0.75);
  }
}

LVDS_TEST(the_render_rectangle_moves_the_picture_and_may_leave_the_panel) {
  const Image picture = noise(40, 20);
  const std::vector<std::pair<int, int>> corners{{7, 5},    {120, 70}, {-13, -9},
                                                 {141, 81}, {160, 0},  {0, -20}};
  for (const Panel& panel : every_link(160, 90, 8)) {
    Player player(panel);
    for (const auto& corner : corners) {
      player
          .then([=](GstElement* sink) {
            set_rectangle(sink, {corner.first, corner.second, 40, 20});
          })
          .add(picture);
    }
    const Capture capture = player.play();
    for (int i = 0; i < std::ssize(corners); ++i) {
      context(cat(panel.text(), ", at ", corners[i].first, ",", corners[i].second));
      CHECK(capture.refresh(i) == picture.on_black(160, 90, corners[i].first, corners[i].second));
    }
  }
}

LVDS_TEST(yuv_in_a_render_rectangle_keeps_its_chroma_in_place) {
  const Video video("NV12", 40, 20, Coding{}.field());
  const Image samples = video.stored(noise(40, 20));
  for (const int x : {-13, -12, 7, 141}) {
    context(cat("at ", x));
    const Image got = shown({160, 90}, video, samples, cat("render-rectangle=<", x, ",-3,40,20>"));
    CHECK_WITHIN(worst_error(got, Coding{}.to_levels(samples, 255).on_black(160, 90, x, -3)), 0,
                 0.6);
  }
}

LVDS_TEST(the_picture_is_fitted_into_the_render_rectangle) {
  const Image picture = noise(30, 30);
  const Capture capture = Player({160, 90}, "render-rectangle=<10,20,100,50>")
                              .add(picture)
                              .then([](GstElement* sink) {
                                set_rectangle(sink, {-160, -90, 320, 320});
                              })
                              .add(picture)
                              .then([](GstElement* sink) {
                                set_rectangle(sink, {0, 0, -1, -1});
                              })
                              .add(picture)
                              .play();
  const auto error = [&](int refresh, int side, int x, int y) {
    return worst_error(capture.refresh(refresh),
                       stretched(picture, side, side).on_black(160, 90, x, y));
  };
  CHECK_WITHIN(error(0, 50, 35, 20), 0, 0.75);
  CHECK_WITHIN(error(1, 320, -160, -90), 0, 0.75);
  CHECK_WITHIN(error(2, 90, 35, 0), 0, 0.75);
}

LVDS_TEST(in_pause_expose_draws_again_and_a_new_rectangle_shows) {
  const Image picture = noise(64, 32);
  const Capture capture = Player({64, 32}).add(picture).pause([](Pipeline& pipeline) {
    await_refreshes(pipeline, 4);
    CHECK_EQ(pipeline.stat("draws"), 1);
    gst_video_overlay_expose(GST_VIDEO_OVERLAY(pipeline.element("sink")));
    CHECK(pipeline.await_stat("draws", 2));
    set_rectangle(pipeline.element("sink"), {9, 4, 64, 32});
    await_refreshes(pipeline, 4);
  });
  CHECK(capture.refresh(0) == picture);
  CHECK(capture.refresh(capture.refreshes() - 1) == picture.on_black(64, 32, 9, 4));
}

LVDS_TEST(each_video_direction_agrees_with_videoflip) {
  for (const char* format : {"BGRx", "I420", "NV12", "Y444_10LE"}) {
    for (const char* direction : kDirections) {
      // 1:1 whichever way it is turned, and then scaled.
      for (const int side : {72, 100}) {
        context(cat(format, " ", direction, " on ", side));
        const std::string source = test_card(format, 72, 40) + ",chroma-site=jpeg";
        const Panel panel{side, side, Video(format, 2, 2).bits()};
        const Image own =
            Player(panel, cat("video-direction=", direction)).from(source).play().refresh(0);
        const Image peer = Player(panel)
                               .from(cat(source, " ! videoflip video-direction=", direction))
                               .play()
                               .refresh(0);
        CHECK(own.mean(1) > 30);
        CHECK_WITHIN(worst_error(own, peer), 0, 1);
      }
    }
  }
}

LVDS_TEST(mounting_adds_to_the_videos_own_turn_as_a_second_videoflip_does) {
  const std::string source =
      "videotestsrc num-buffers=1 ! video/x-raw,format=BGRx,width=24,height=16,framerate=60/1";
  for (const char* direction : {"90r", "horiz", "ur-ll"}) {
    for (const char* mounting : kDirections) {
      context(cat(direction, " on a panel mounted ", mounting));
      const std::string flipped = cat(source, " ! videoflip video-direction=", direction,
                                      " ! videoflip video-direction=", mounting);
      CHECK(Player({24, 24}, cat("video-direction=", direction, " mounting=", mounting))
                .from(source)
                .play()
                .bytes == Player({24, 24}).from(flipped).play().bytes);
    }
  }
}

LVDS_TEST(a_tag_of_rotate_270_and_a_mounting_of_90r_cancel) {
  const Image picture = noise(48, 30);
  CHECK(Player({48, 30}, "mounting=90r").tag("rotate-270").add(picture).play().refresh(0) ==
        picture);
}

LVDS_TEST(the_orientation_tag_counts_only_on_auto) {
  const Image picture = noise(32, 32);
  const Capture capture = Player({32, 32})
                              .add(picture)
                              .tag("rotate-90")
                              .add(picture)
                              .tag("flip-rotate-0")
                              .add(picture)
                              .set("video-direction", "identity")
                              .add(picture)
                              .play();
  CHECK(capture.refresh(0) == picture);
  CHECK(capture.refresh(1) == Image(32, 32, [&](int x, int y) { return picture.at(y, 31 - x); }));
  CHECK(capture.refresh(2) == Image(32, 32, [&](int x, int y) { return picture.at(31 - x, y); }));
  CHECK(capture.refresh(3) == picture);
}

LVDS_TEST(a_turn_takes_the_crop_and_the_pixel_aspect_along) {
  const Image picture = noise(60, 40);
  const Video video = rgb_video(picture, "pixel-aspect-ratio=2/1");
  const Rect part{5, 3, 30, 20};
  const Capture capture =
      Player({80, 60}, "video-direction=90l").add(video, cropped(video.pack(picture), part)).play();
  const Image turned(20, 30, [&](int x, int y) { return picture.at(part.x + 29 - y, part.y + x); });
  const Image want = stretched(turned, 20, 60).on_black(80, 60, 30, 0);
  CHECK_WITHIN(worst_error(capture.refresh(0), want), 0, 0.75);
}

LVDS_TEST(a_turned_picture_follows_a_change_of_direction_in_pause) {
  const Image picture = noise(32, 32);
  const Capture capture =
      Player({32, 32}, "video-direction=ul-lr").add(picture).pause([](Pipeline& pipeline) {
        pipeline.set("video-direction", "90r");
        await_refreshes(pipeline, 4);
      });
  CHECK(capture.refresh(0) == Image(32, 32, [&](int x, int y) { return picture.at(y, x); }));
  CHECK(capture.refresh(capture.refreshes() - 1) ==
        Image(32, 32, [&](int x, int y) { return picture.at(y, 31 - x); }));
}

}  // namespace lvds::test
