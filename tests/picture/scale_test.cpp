// SPDX-License-Identifier: LGPL-2.1-or-later
// Scaling against a floating-point reference, the picture's shape, and the bars beside it.
#include <numbers>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr const char* kFill = "force-aspect-ratio=false";

Chroma chroma_of(const Video& video) {
  return {1 << video.info.finfo->w_sub[1], 1 << video.info.finfo->h_sub[1],
          (video.info.chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0};
}

// Noise, stretched over the whole panel, is within one 8-bit level of the reference.
void check_noise(const Panel& panel, const char* format, int width, int height, Coding coding = {},
                 const std::string& site = "jpeg") {
  const Video video(format, width, height, cat(coding.field(), ",chroma-site=", site));
  context(cat(video.caps, " on ", panel.text()));
  coding.bits = video.bits();
  const Image samples = video.stored(noise(width, height, video.bits()));
  const Image want = coding.to_levels(
      stretched(samples, panel.width, panel.height, chroma_of(video)), panel.top());
  CHECK_WITHIN(worst_error(shown(panel, video, samples, kFill), want), 0, (panel.top() + 1) / 256);
}

// Where a white video lands.
Rect place_of(const Panel& panel, int width, int height, const std::string& aspect,
              const std::string& properties = "") {
  const Video video("I420", width, height, "pixel-aspect-ratio=" + aspect);
  const Image got = shown(panel, video, {width, height, Pixel{235, 128, 128}}, properties);
  const Rect lit = got.lit();
  CHECK(got.part(lit) == Image(lit.width, lit.height, grey(panel.top())));
  return lit;
}

}  // namespace

LVDS_TEST(up_and_down_to_a_half_is_a_triangle_filter) {
  for (const char* format : {"I420", "NV12", "YUY2", "Y444", "P010_10LE", "I420_10LE"}) {
    const int bits = Video(format, 2, 2).bits();
    for (const auto& [width, height] : {std::pair{38, 14},
                                        {78, 25},
                                        {155, 49},
                                        {156, 31},
                                        {100, 50},
                                        {157, 51},
                                        {219, 70},
                                        {311, 99},
                                        {312, 100},
                                        {60, 400}}) {
      check_noise({156, 50, bits}, format, width, height);
    }
  }
}

// One direction of Keys's cubic with a = -0.6, in floating point. The result is transposed.
Image cubic_across(const Image& samples, int width, int step) {
  const double ratio = 1.0 * samples.width / width;
  return {samples.height, width, [&](int y, int x) {
            Pixel sum{};
            for (size_t c = 0; c < 3; ++c) {
              const int apart = c == 0 ? 1 : step;
              double total = 0;
              for (int from = -8; from < samples.width + 8; from += apart) {
                const double d = std::abs(from + apart / 2.0 - (x + 0.5) * ratio) /
                                 std::max<double>(apart, ratio);
                const double weight = d < 1   ? 1.4 * d * d * d - 2.4 * d * d + 1
                                      : d < 2 ? -0.6 * d * d * d + 3 * d * d - 4.8 * d + 2.4
                                              : 0;
                total += weight;
                sum[c] += weight * samples.at(std::clamp(from, 0, samples.width - 1), y)[c];
              }
              sum[c] /= total;
            }
            return sum;
          }};
}

LVDS_TEST(bicubic_is_a_cubic_up_down_and_for_chroma_at_the_same_size) {
  for (const char* format : {"I420", "NV12", "P010_10LE"}) {
    for (const auto& [width, height] :
         {std::pair{38, 14}, {104, 34}, {156, 50}, {220, 70}, {312, 100}}) {
      const Coding coding{.bits = Video(format, 2, 2).bits()};
      const Video video(format, width, height, coding.field() + ",chroma-site=jpeg");
      context(video.caps);
      // With room for the overshoot.
      const double unit = 1 << (coding.bits - 8);
      const Image samples =
          video.stored(noise(width, height, 7).map([&](double v) { return (v + 64) * unit; }));
      const Image want = coding.to_levels(cubic_across(cubic_across(samples, 156, 2), 50, 2), 255);
      const Image got =
          shown({156, 50}, video, samples, cat(kFill, " dither=none scale-method=bicubic"));
      CHECK_WITHIN(worst_error(got, want), 0, 1);
    }
  }
}

LVDS_TEST(bicubic_keeps_flat_areas_flat_and_wraps_no_level_at_any_size) {
  for (const int width : {1, 2, 3, 5, 77, 155, 157, 400, 1300}) {
    for (const int height : {1, 2, 3, 31, 51, 333}) {
      context(cat(width, "x", height));
      const std::string cubic = cat(kFill, " scale-method=bicubic");
      CHECK(shown({156, 50}, Image(width, height, grey(200)), cubic) == Image(156, 50, grey(200)));
      // A white line near the top and the bottom rings below black.
      const Image lines(width, height,
                        [&](int, int y) { return grey(y == 2 || y == height - 3 ? 255 : 0); });
      CHECK_WITHIN(worst_error(shown({156, 50}, lines, cubic), shown({156, 50}, lines, kFill)), 0,
                   100);
    }
  }
}

// ITU-R BT.601 samples at 13.5 MHz.
LVDS_TEST(bicubic_keeps_nine_tenths_of_the_contrast_of_sd_at_4_mhz) {
  const auto phase = [](double x) { return 2 * std::numbers::pi * 4 / 13.5 * x; };
  const Image wave(
      720, 4, [&](int x, int) { return grey(std::round(128 + 80 * std::sin(phase(x + 0.5)))); });
  for (const auto& [method, least, most] :
       {std::tuple{"bilinear", 0.7, 0.8}, {"bicubic", 0.9, 1.0}}) {
    const Image got = shown({1366, 4}, wave, cat(kFill, " scale-method=", method));
    double sum = 0;
    for (int x = 60; x < 1300; ++x)
      sum += (got.at(x, 1)[1] - 128) * std::sin(phase((x + 0.5) * 720 / 1366));
    CHECK_WITHIN(sum / 620 / 80, least, most);
  }
}

LVDS_TEST(nearest_shows_the_pixel_under_each_centre_and_no_other_level) {
  const Image chequer(40, 12, [](int x, int y) { return grey((x + y) % 2 * 255); });
  CHECK(shown({160, 48}, chequer, "scale-method=nearest") ==
        Image(160, 48, [&](int x, int y) { return chequer.at(x / 4, y / 4); }));
  for (const auto& [width, height] : {std::pair{37, 11}, {211, 67}, {320, 96}, {1001, 333}}) {
    for (const bool mirrored : {false, true}) {
      context(cat(width, mirrored ? ", mirrored" : ""));
      const Image art = noise(width, height);
      const Image want(160, 48, [&](int x, int y) {
        return art.at((2 * (mirrored ? 159 - x : x) + 1) * art.width / 320,
                      (2 * y + 1) * art.height / 96);
      });
      CHECK(shown({160, 48}, art,
                  cat(kFill, " scale-method=nearest", mirrored ? " mounting=horiz" : "")) == want);
    }
  }
}

LVDS_TEST(the_chroma_site_counts_in_caps_that_have_no_colorimetry) {
  for (const auto& [height, coding] : {std::pair{48, Coding{kBt601}}, {600, Coding{kBt709}}}) {
    for (const bool cosited : {true, false}) {
      const Video video("I420", 40, height, cosited ? "chroma-site=mpeg2" : "chroma-site=jpeg");
      context(video.caps);
      const Image samples = video.stored(noise(40, height));
      CHECK_WITHIN(
          worst_error(shown({120, height}, video, samples, kFill),
                      coding.to_levels(stretched(samples, 120, height, {2, 2, cosited}), 255)),
          0, 1);
    }
  }
}

LVDS_TEST(a_woven_frame_has_each_fields_own_chroma) {
  const Coding coding;
  const std::array<Pixel, 2> fields{{{1, 0, 0}, {0, 0, 1}}};
  const Image rgb(32, 12, [&](int, int y) {
    return Pixel{255 * fields[y % 2][0], 0, 255 * fields[y % 2][2]};
  });
  // In interlaced 4:2:0, the rows of chroma are of the two fields in turn.
  const Image samples(32, 12, [&](int, int y) {
    const Pixel chroma = coding.to_yuv(fields[y / 2 % 2]);
    return Pixel{std::round(coding.to_yuv(fields[y % 2])[0]), std::round(chroma[1]),
                 std::round(chroma[2])};
  });
  for (const char* format : {"I420", "NV12"}) {
    const Video video(format, 32, 12, coding.field() + ",interlace-mode=interleaved");
    for (const auto& [panel, how] :
         {std::pair{Panel{32, 12}, ""}, {{80, 30}, ""}, {{12, 32}, "mounting=90r"}}) {
      context(cat(format, " on ", panel.width));
      const Image got = Player(panel, cat("deinterlace=false ", how))
                            .add(video, Video(format, 32, 12).pack(samples))
                            .play()
                            .refresh(0);
      CHECK_WITHIN(worst_error(got, shown(panel, rgb, how)), 0, 2);
    }
  }
}

// The loops differ with the number of taps, and with how far apart a vector's samples lie.
LVDS_TEST(ratios_on_each_side_of_a_change_of_loop_match_the_reference) {
  for (const char* format : {"I420", "NV21"}) {
    for (const int width : {62, 66, 139, 159, 162, 238, 242, 318, 320}) {
      check_noise({160, 16}, format, width, width / 8);
    }
  }
}

LVDS_TEST(scaled_video_follows_each_matrix_and_range_on_each_link) {
  for (const Matrix& matrix : {kBt601, kBt709, kBt2020}) {
    for (const Panel& panel : every_link(156, 50, 8)) {
      check_noise(panel, "NV12", 104, 36, {matrix, false});
      check_noise(panel, "I420", 220, 70, {matrix, true});
    }
  }
}

LVDS_TEST(chroma_is_taken_from_its_site) {
  check_noise({156, 50}, "I420", 60, 20, {}, "mpeg2");
  check_noise({156, 50}, "NV12", 220, 70, {}, "mpeg2");
}

LVDS_TEST(scaled_rgb_matches_the_reference) {
  for (const char* format : {"BGRx", "xRGB", "RGB", "BGR10A2_LE"}) {
    context(format);
    const Video video(format, 211, 33);
    const Image picture = noise(211, 33, video.bits());
    const Image got = shown({157, 50, video.bits()}, video, picture, kFill);
    CHECK_WITHIN(worst_error(got, stretched(picture, 157, 50)), 0, video.bits() == 8 ? 0.75 : 1.5);
  }
}

LVDS_TEST(full_size_video_matches_the_reference) {
  check_noise(shipped("samsung-lsc460hj03", 8), "I420", 1280, 720, {}, "mpeg2");
  check_noise(shipped("cmo-v315b3-ln3", 8), "NV12", 1920, 1080, {}, "mpeg2");
}

LVDS_TEST(odd_and_tiny_frames_are_right_to_their_last_row_and_column) {
  check_noise(shipped("samsung-lta230an03", 8), "NV12", 853, 481);
  for (const int side : {1, 2, 3}) check_noise({156, 50}, "NV12", side, side);
  const Video video("NV12", 853, 481, "colorimetry=bt709");
  const Image samples = video.stored(noise(853, 481));
  const Image got = shown({853, 481}, video, samples);
  CHECK_WITHIN(worst_error(got, Coding{}.to_levels(samples, 255)), 0, 0.6);
}

LVDS_TEST(a_much_larger_video_keeps_its_place_and_does_not_alias) {
  for (const int width : {161, 241, 320, 333, 1001, 4000}) {
    context(cat(width, " pixels wide"));
    const int height = width / 4;
    // A slow wave each way, and in blue a checkerboard that the panel cannot resolve.
    const Image picture(width, height, [&](int x, int y) {
      return Pixel{std::round(128 + 100 * std::sin(4 * std::numbers::pi * x / width)),
                   std::round(128 + 100 * std::cos(2 * std::numbers::pi * y / height)),
                   (x + y) % 2 * 255.0};
    });
    Image want = stretched(picture, 80, 20);
    for (Pixel& pixel : want.pixels) pixel[2] = 127.5;
    const Rect inner{1, 1, 78, 18};
    CHECK_WITHIN(worst_error(shown({80, 20}, picture, kFill).part(inner), want.part(inner)), 0, 1);
  }
}

LVDS_TEST(gstreamers_scaler_agrees) {
  const std::string source =
      "videotestsrc num-buffers=1 pattern=zone-plate kx2=3 ky2=3 ! "
      "video/x-raw,format=Y444,width=96,height=54,framerate=60/1,colorimetry=bt709";
  const Image own = Player({160, 90}).from(source).play().refresh(0);
  const Image peer = Player({160, 90})
                         .from(source + " ! videoscale ! video/x-raw,width=160,height=90")
                         .play()
                         .refresh(0);
  CHECK(own.mean(1) > 50);
  CHECK_WITHIN(worst_error(own, peer), 0, 3);
}

LVDS_TEST(pal_fills_the_panel_or_gets_bars_by_its_pixel_aspect) {
  const Panel small = shipped("samsung-lta230an03", 8);
  CHECK(place_of(small, 720, 576, "64/45") == Rect{0, 0, 1366, 768});
  CHECK(place_of(small, 720, 576, "16/15") == Rect{171, 0, 1024, 768});
  CHECK(place_of(shipped("samsung-lsc460hj03", 10), 720, 576, "16/15") == Rect{240, 0, 1440, 1080});
}

LVDS_TEST(bars_are_on_the_side_that_has_room) {
  for (const Panel& panel : every_link(160, 90, 8)) {
    context(panel.text());
    CHECK(place_of(panel, 64, 20, "1/1") == Rect{0, 20, 160, 50});
    CHECK(place_of(panel, 160, 50, "1/1") == Rect{0, 20, 160, 50});
    CHECK(place_of(panel, 54, 90, "1/1") == Rect{53, 0, 54, 90});
    CHECK(place_of(panel, 54, 90, "1/1", kFill) == Rect{0, 0, 160, 90});
  }
  CHECK(place_of({160, 90}, 2, 4000, "1/1") == Rect{79, 0, 1, 90});
}

LVDS_TEST(the_panels_own_pixel_aspect_counts) {
  // Pixels a tenth wider than they are high, so a square is 100 by 110 of them.
  const Panel panel{
      .width = 200, .height = 110, .changes = {{"width-mm", "220"}, {"height-mm", "110"}}};
  CHECK(place_of(panel, 32, 32, "1/1") == Rect{50, 0, 100, 110});
}

LVDS_TEST(bars_are_black_in_every_buffer_of_the_ring) {
  const Panel panel = shipped("samsung-lta230an03", 8);
  Player player(panel);
  for (const int width : {1280, 880}) {
    const Video video("I420", width, 720);
    const BufferRef white = video.pack({width, 720, Pixel{235, 128, 128}});
    for (int i = 0; i < 6; ++i) player.add(video, BufferRef(gst_buffer_copy(white.get())));
  }
  const Capture capture = player.play();
  CHECK(capture.refresh(5) == Image(1366, 768, grey(255)));
  const Image want = Image(939, 768, grey(255)).on_black(1366, 768, 213, 0);
  for (int i = 6; i < 12; ++i) CHECK(capture.refresh(i) == want);
}

LVDS_TEST(force_aspect_ratio_changes_while_playing) {
  const Image white(30, 30, grey(255));
  const Capture capture = Player({160, 90})
                              .add(white)
                              .set("force-aspect-ratio", "false")
                              .add(white)
                              .set("force-aspect-ratio", "true")
                              .add(white)
                              .play();
  CHECK(capture.refresh(0).lit() == Rect{35, 0, 90, 90});
  CHECK(capture.refresh(1).lit() == Rect{0, 0, 160, 90});
  CHECK(capture.refresh(2).lit() == Rect{35, 0, 90, 90});
}

LVDS_TEST(no_row_is_left_over_from_the_frame_before) {
  // One chroma row serves the whole picture, and the pool may give each frame the same address.
  const Capture capture =
      Player({64, 32}, cat(kFill, " n-threads=1"))
          .from(
              "videotestsrc num-buffers=12 pattern=blink foreground-color=0xffff0000 "
              "background-color=0xff0000ff ! "
              "video/x-raw,format=I420,width=2,height=1,framerate=60/1")
          .play();
  for (int i = 0; i < 12; ++i) {
    const Pixel want = i % 2 == 0 ? Pixel{0, 0, 255} : Pixel{255, 0, 0};
    CHECK_WITHIN(worst_error(capture.refresh(i), {64, 32, want}), 0, 2);
  }
}

}  // namespace lvds::test
