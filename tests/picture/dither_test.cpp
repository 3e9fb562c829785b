// SPDX-License-Identifier: LGPL-2.1-or-later
// Spatial dither and FRC, where the link has fewer bits than the picture.
#include <set>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr int kPeriod = 16;

// A ramp of 256 greys in columns of 4, over the 16 refreshes from `first` on a 6-bit link.
void check_frc(const Capture& capture, int first) {
  const Rect greys{0, 0, 1024, 8};
  std::array<Image, 2> sums{Image(1024, 8, Pixel{}), Image(1024, 8, Pixel{})};
  Image before = sums[0];
  for (int i = 0; i < kPeriod; ++i) {
    const Image now = capture.refresh(first + i).part(greys);
    CHECK(now != before);
    CHECK(now.part({0, 0, 4, 8}) == Image(4, 8, grey(0)));
    CHECK(now.part({1020, 0, 4, 8}) == Image(4, 8, grey(63)));
    CHECK_WITHIN(worst_error(now, ramp(256, 8, 4).map([](double v) { return v * 63 / 255; })), 0,
                 0.999);
    sums[i % 2].add(now);
    before = now;
  }
  CHECK(sums[0] == sums[1]);
  for (int x = 4; x < 1024; ++x) {
    for (int y = 0; y < 8; ++y) CHECK(sums[0].at(x, y)[1] > sums[0].at(x - 4, y)[1]);
  }
  const Image mean = sums[0].map([](double sum) { return sum / 8 * 255 / 63; });
  CHECK_WITHIN(worst_error(mean, ramp(256, 8, 4)), 0, 0.3);
  CHECK(capture.refresh(first + kPeriod) == capture.refresh(first));
}

int different_refreshes(const Capture& capture) {
  std::set<std::vector<Pixel>> seen;
  for (int i = 0; i < capture.refreshes(); ++i) seen.insert(capture.refresh(i).pixels);
  return static_cast<int>(seen.size());
}

}  // namespace

LVDS_TEST(frc_shows_256_greys_on_six_bits_with_no_dc) {
  for (const Wire wire : {Wire::Vesa, Wire::Rgb}) {
    const Capture still = Player({1024, 16, 6, wire}).add(ramp(256, 16, 4), 20).play();
    check_frc(still, 0);
    check_frc(still, 3);
  }
}

LVDS_TEST(frc_runs_on_across_frames_on_the_rsds_panel) {
  Panel panel = shipped("cmo-v216b1-ln1", 6);
  panel.height = 16;
  const Image picture = ramp(256, 16, 4).on_black(1366, 16, 0, 0);
  Player player(panel);
  for (int i = 0; i < 6; ++i) player.add(rgb_video(picture, "framerate=20/1"), picture);
  check_frc(player.play(), 1);
}

LVDS_TEST(frc_keeps_moving_in_pause) {
  const Capture capture = Player({1024, 16, 6}).add(ramp(256, 16, 4)).pause([](Pipeline& pipeline) {
    await_refreshes(pipeline, 22);
  });
  check_frc(capture, 2);
}

// In the peer each refresh has a frame of its own, so nothing is kept.
LVDS_TEST(a_scaled_frame_that_is_kept_between_refreshes_gives_the_same_bytes) {
  for (const char* properties : {"", "grey-correction=true gamma=2.4", "scale-method=bicubic"}) {
    context(properties);
    const Video slow("NV12", 200, 40, "framerate=15/1");
    const Video fast("NV12", 200, 40);
    Player kept({96, 16, 6}, cat("refresh-rate=60/1 ", properties));
    Player fresh({96, 16, 6}, cat("refresh-rate=60/1 ", properties));
    for (int frame = 0; frame < 3; ++frame) {
      const Image picture = noise(200, 40).map([&](double v) { return v / (frame + 1); });
      kept.add(slow, picture);
      for (int i = 0; i < 4; ++i) fresh.add(fast, picture);
    }
    const Capture got = kept.play();
    const Capture wanted = fresh.play();
    for (int i = 0; i < 12; ++i) CHECK(got.refresh(i) == wanted.refresh(i));
  }
}

LVDS_TEST(a_change_in_pause_reaches_a_frame_that_is_kept) {
  const Video video("NV12", 200, 40);
  for (const auto& [name, value] : {std::pair{"brightness", "0.2"},
                                    {"scale-method", "nearest"},
                                    {"video-direction", "180"},
                                    {"fit", "cover"},
                                    {"overscan", "5"}}) {
    context(name);
    const auto paused = [&, name = name, value = value](bool from_start) {
      const Capture capture = Player({96, 16, 6}, from_start ? cat(name, '=', value) : "")
                                  .add(video, noise(200, 40))
                                  .pause([&](Pipeline& pipeline) {
                                    await_refreshes(pipeline, 8);
                                    pipeline.set(name, value);
                                    await_refreshes(pipeline, 3 * kPeriod);
                                  });
      return capture.mean(2 * kPeriod, kPeriod);
    };
    CHECK(paused(false) == paused(true));
  }
}

LVDS_TEST(frc_does_not_flicker_over_an_area) {
  const Capture capture = Player({1024, 16, 6}).add(ramp(256, 16, 4), kPeriod).play();
  const Image first = capture.refresh(0);
  for (int i = 1; i < kPeriod; ++i) {
    const Image later = capture.refresh(i);
    for (int x = 0; x < 1024; x += 4) {
      CHECK_EQ(later.part({x, 0, 4, 4}).mean(0), first.part({x, 0, 4, 4}).mean(0));
    }
  }
}

LVDS_TEST(frc_shows_ten_bit_video_on_eight_bits) {
  const Image greys(1024, 16, [](int x, int) { return Pixel{1.0 * x, 512, 512}; });
  const Video video("P010_10LE", 1024, 16, Coding{kBt709, true}.field());
  const Image mean = Player({1024, 16}).add(video, greys, kPeriod).play().mean(0, kPeriod);
  CHECK_WITHIN(worst_error(mean, ramp(1024, 16).map([](double v) { return v * 255 / 1023; })), 0,
               0.09);
}

LVDS_TEST(spatial_dither_stands_still_and_is_right_over_four_by_four_pixels) {
  const Capture capture = Player({1024, 16, 6}, "dither=spatial").add(ramp(256, 16, 4), 4).play();
  CHECK_EQ(different_refreshes(capture), 1);
  const Image got = capture.refresh(0);
  for (int level = 0; level < 256; ++level) {
    CHECK_NEAR(got.part({4 * level, 4, 4, 4}).mean(2) * 255 / 63, level, 0.15);
  }
}

LVDS_TEST(with_no_dither_six_bits_are_the_top_six) {
  const Image picture = noise(70, 16);
  const Image want = picture.map([](double level) { return std::floor(level / 4); });
  for (const Wire wire : {Wire::Vesa, Wire::Rgb}) {
    CHECK(shown({70, 16, 6, wire}, picture, "dither=none") == want);
  }
}

LVDS_TEST(auto_acts_only_where_bits_would_be_lost) {
  const auto pictures = [](const char* format, int bits, const std::string& properties) {
    const Video video(format, 64, 16);
    return different_refreshes(
        Player({64, 16, bits}, properties).add(video, noise(64, 16, video.bits()), kPeriod).play());
  };
  CHECK_EQ(pictures("I420", 8, ""), 1);
  CHECK_EQ(pictures("P010_10LE", 10, ""), 1);
  CHECK_EQ(pictures("I420", 6, ""), kPeriod);
  CHECK_EQ(pictures("P010_10LE", 8, ""), kPeriod);
  CHECK_EQ(pictures("I420", 8, "grey-correction=true gamma=2.4"), kPeriod);
  CHECK_EQ(pictures("I420", 10, "grey-correction=true gamma=2.4"), 1);
  CHECK_EQ(pictures("I420", 8, "dither=frc"), kPeriod);
  CHECK_EQ(pictures("P010_10LE", 8, "dither=none"), 1);
}

LVDS_TEST(dither_leaves_levels_that_the_link_has_alone) {
  const Image picture = noise(70, 16);
  for (const char* dither : {"dither=spatial", "dither=frc"}) {
    CHECK(Player({70, 16}, dither).add(picture, kPeriod).play().mean(0, kPeriod) == picture);
  }
}

LVDS_TEST(black_and_white_stay_pure_at_any_scale) {
  for (const int bits : {6, 8, 10}) {
    for (const char* dither : {"spatial", "frc"}) {
      Player player({60, 34, bits}, cat("force-aspect-ratio=false dither=", dither));
      std::vector<double> wanted;
      for (const char* format : {"I420", "P010_10LE"}) {
        for (const int side : {23, 60, 97, 251, 700}) {
          const Video video(format, 60, side);
          const double unit = 1 << (video.bits() - 8);
          for (const double luma : {16, 235}) {
            player.add(video, {60, side, Pixel{luma * unit, 128 * unit, 128 * unit}});
            wanted.push_back(luma == 16 ? 0 : (1 << bits) - 1);
          }
        }
      }
      const Capture capture = player.play();
      for (int i = 0; i < capture.refreshes(); ++i) {
        context(cat(bits, " bits, ", dither, ", frame ", i));
        CHECK_EQ(worst_error(capture.refresh(i), {60, 34, grey(wanted[i])}), 0);
      }
    }
  }
}

LVDS_TEST(dither_changes_while_playing) {
  const Image picture(64, 16, grey(130));
  const Capture capture = Player({64, 16, 6}, "dither=none")
                              .add(picture)
                              .set("dither", "frc")
                              .add(picture, 2)
                              .set("dither", "none")
                              .add(picture)
                              .play();
  CHECK(capture.refresh(0) == Image(64, 16, grey(32)));
  CHECK_NEAR(capture.refresh(1).mean(0), 130 * 63 / 255.0, 0.07);
  CHECK(capture.refresh(2) != capture.refresh(1));
  CHECK(capture.refresh(3) == capture.refresh(0));
}

}  // namespace lvds::test
