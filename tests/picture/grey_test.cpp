// SPDX-License-Identifier: LGPL-2.1-or-later
// Grey correction, and the light that the snapshot and panel-stats show.
#include <algorithm>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

Panel lg(int width, int bits) { return {width, 16, bits, Wire::Vesa, 4, "lg-lc320wud"}; }

}  // namespace

LVDS_TEST(the_lgs_measured_curve_is_bent_to_gamma) {
  const Image greys = ramp(1024, 16);
  const Video video("BGR10A2_LE", 1024, 16);
  for (const double gamma : {1.8, 2.2, 2.6}) {
    context(cat("gamma ", gamma));
    const Image got =
        shown(lg(1024, 10), video, greys, cat("dither=none grey-correction=true gamma=", gamma));
    for (int x = 1; x < 1024; ++x) CHECK(got.at(x, 0)[0] >= got.at(x - 1, 0)[0]);
    // The datasheet gives the light at these levels alone, so the grey that is due there is judged.
    for (int point = 1; point < 16; ++point) {
      const int level = 64 * point - 1;
      const long due = std::lround(1023 * std::pow(lg_light(level), 1 / gamma));
      CHECK_NEAR(got.at(due, 0)[1], level, 1);
    }
    CHECK(got.at(0, 0) == grey(0));
    CHECK(got.at(1023, 0) == grey(1020));
  }
}

LVDS_TEST(no_two_greys_are_lost_above_the_lgs_top_level) {
  const Image got = shown(lg(1024, 10), ramp(256, 16, 4), "grey-correction=true");
  CHECK(got.part({1020, 0, 4, 16}) == Image(4, 16, grey(1020)));
  for (int x = 4; x < 1024; x += 4) {
    CHECK(got.part({x, 0, 4, 4}).mean(0) > got.part({x - 4, 0, 4, 4}).mean(0));
  }
}

LVDS_TEST(on_eight_bits_the_lgs_white_is_255_and_frc_keeps_every_grey) {
  const Image mean =
      Player(lg(256, 8), "grey-correction=true").add(ramp(256, 16), 8).play().mean(0, 16);
  CHECK(mean.at(0, 0) == grey(0));
  CHECK(mean.at(255, 0) == grey(255));
  for (int x = 1; x < 256; ++x) {
    CHECK(mean.at(x, 0)[0] > mean.at(x - 1, 0)[0]);
    CHECK_NEAR(255 * std::pow(lg_light(4 * mean.at(x, 0)[0]), 1 / 2.2), x, 0.25);
  }
}

LVDS_TEST(a_panel_with_only_a_gamma_is_bent_by_the_ratio_while_playing) {
  const Image greys = ramp(256, 16);
  const Capture capture = Player({256, 16}, "dither=none gamma=2.8")
                              .add(greys)
                              .set("grey-correction", "true")
                              .add(greys)
                              .set("gamma", "1.6")
                              .add(greys)
                              .set("gamma", "2.2")
                              .add(greys)
                              .play();
  const auto bent = [&](double gamma) {
    return greys.map([=](double level) { return 255 * std::pow(level / 255, gamma / 2.2); });
  };
  CHECK(capture.refresh(0) == greys);
  CHECK_WITHIN(worst_error(capture.refresh(1), bent(2.8)), 0, 0.52);
  CHECK_WITHIN(worst_error(capture.refresh(2), bent(1.6)), 0, 0.52);
  CHECK(capture.refresh(3) == greys);
}

LVDS_TEST(the_snapshot_is_the_picture_at_full_duty) {
  const Image picture = noise(64, 16);
  CHECK(Player({64, 16}).add(picture).snapshot() == picture);
  CHECK(Player(lg(64, 10)).add(picture).snapshot() == picture);
  const Image extremes = picture.map([](double level) { return level < 128 ? 0 : 255; });
  CHECK(Player({64, 16, 6}).add(extremes).snapshot() == extremes);
}

LVDS_TEST(the_snapshot_shows_the_backlight) {
  const Image greys = ramp(256, 16);
  const Image dimmed = greys.map([](double level) { return level * std::pow(0.4, 1 / 2.2); });
  CHECK_WITHIN(worst_error(Player({256, 16}, "dimming=40").add(greys).snapshot(), dimmed), 0, 0.5);
  CHECK(Player({256, 16}, "dimming=0").add(greys).snapshot() == Image(256, 16, grey(0)));
  const Image measured = Player(lg(256, 10), "dimming=40").add(greys).snapshot();
  for (int x = 0; x < 256; ++x) {
    CHECK_NEAR(lg_light(measured.at(x, 0)[0] * 1023 / 255), 0.4 * lg_light(x * 1023.0 / 255),
               0.004);
  }
}

LVDS_TEST(the_snapshot_shows_what_opc_keeps_and_what_it_clips) {
  const Image picture(640, 16, [](int x, int y) { return grey(x == 0 && y == 0 ? 255 : x / 4); });
  Player player({640, 16}, "opc=software dither=none");
  const Image got = player.add(picture).snapshot();
  const double white = 255 * std::pow(player.pipeline().stat("duty") / 100, 1 / 2.2);
  CHECK_WITHIN(white, 130, 159);
  CHECK_WITHIN(worst_error(got, picture.map([&](double level) { return std::min(level, white); })),
               0, 1);
}

LVDS_TEST(panel_stats_estimates_the_backlights_power) {
  Player player(lg(64, 10), "opc=software dimming=80");
  player.add({64, 16, grey(200)}).play();
  const double duty = player.pipeline().stat("duty");
  CHECK_NEAR(duty, 80 * lg_light((200 - 2.55) * 1023 / 255), 0.5);
  CHECK_EQ(player.pipeline().stat("backlight-power-percent"), duty);
  CHECK_NEAR(player.pipeline().stat("backlight-watts"), 106 * duty / 100, 1e-9);
}

}  // namespace lvds::test
