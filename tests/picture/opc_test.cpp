// SPDX-License-Identifier: LGPL-2.1-or-later
// Software OPC, judged by the light of each refresh: its levels and its duty together.
#include <algorithm>
#include <random>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr int kWidth = 128;
constexpr int kHeight = 32;
constexpr const char* kOpc = "opc=software dither=none";

const Panel kPanel{kWidth, kHeight};

// Every level from black to `brightest`, equally often.
Image scene(double brightest, unsigned seed = 1) {
  return noise(kWidth, kHeight, 16, seed).map([=](double random) {
    return std::round(random / 65535 * brightest);
  });
}

// The level whose light at full duty is the light of white at this one.
double white_at(double duty) { return 255 * std::pow(duty / 100, 1 / 2.2); }

Image seen(const Capture& capture, int refresh, double dimming = 100) {
  const double scale = white_at(capture.duty[refresh] * 100 / dimming) / capture.panel.top();
  return capture.refresh(refresh).map([=](double level) { return level * scale; });
}

double psnr(const Image& got, const Image& want) {
  double sum = 0;
  for (size_t i = 0; i < got.pixels.size(); ++i) {
    for (size_t c = 0; c < 3; ++c) sum += std::pow(got.pixels[i][c] - want.pixels[i][c], 2);
  }
  return 10 * std::log10(255 * 255 * 3 * static_cast<double>(got.pixels.size()) / sum);
}

// Plays a frame for each refresh, and checks that all that is not clipped keeps its light in each.
std::vector<double> whites_of(const std::vector<Image>& frames) {
  Player player(kPanel, kOpc);
  for (const Image& frame : frames) player.add(frame);
  const Capture capture = player.play();
  std::vector<double> whites;
  for (int i = 0; i < capture.refreshes(); ++i) {
    const double white = whites.emplace_back(white_at(capture.duty[i]));
    const Image want = frames[i].map([=](double level) { return std::min(level, white); });
    CHECK_WITHIN(worst_error(seen(capture, i), want), 0, 0.55);
  }
  return whites;
}

void check_at_40_db(double white, const Image& frame) {
  const auto histogram = histogram_of(frame);
  CHECK_WITHIN(white, ideal_clip_level(histogram, 40), ideal_clip_level(histogram, 41));
}

double first_duty(const Panel& panel, const Image& picture, const std::string& properties) {
  return Player(panel, properties).add(picture).play().duty[0];
}

}  // namespace

LVDS_TEST(strength_sets_the_distortion) {
  const Image picture = scene(200);
  for (const auto& [strength, decibels] :
       {std::pair{"", 40.0}, {" opc-strength=1", 28}, {" opc-strength=0.25", 52}}) {
    context(strength);
    const Capture capture = Player({kWidth, kHeight, 10}, cat(kOpc, strength)).add(picture).play();
    CHECK_NEAR(psnr(seen(capture, 0), picture), decibels + 0.5, 0.5);
  }
  CHECK_NEAR(white_at(first_duty(kPanel, picture, "opc=software opc-strength=0")), 200, 0.1);
}

LVDS_TEST(black_bars_do_not_count) {
  const double alone = first_duty(kPanel, scene(200), kOpc);
  CHECK_EQ(first_duty({3 * kWidth, kHeight}, scene(200), kOpc), alone);
  CHECK_EQ(first_duty({kWidth, 2 * kHeight - 2}, scene(200), kOpc), alone);
}

LVDS_TEST(a_cut_is_followed_on_its_first_refresh_by_duty_and_gain_together) {
  std::vector<Image> frames;
  for (const double brightest : {255, 150, 230}) frames.insert(frames.end(), 40, scene(brightest));
  const std::vector<double> whites = whites_of(frames);
  for (const int cut : {0, 40, 80}) {
    check_at_40_db(whites[cut], frames[cut]);
    CHECK_EQ(whites[cut + 39], whites[cut]);
  }
}

LVDS_TEST(a_fade_is_followed_in_small_steps_and_one_way) {
  std::vector<Image> frames;
  frames.reserve(240);
  for (int i = 0; i < 240; ++i) frames.push_back(scene(170 + std::abs(i - 120) / 2.0, i));
  const std::vector<double> whites = whites_of(frames);
  CHECK(whites[120] < whites[0] - 50);
  for (int i = 1; i < 240; ++i) {
    context(cat("frame ", i));
    const double step = whites[i] - whites[i - 1];
    if (i <= 120) CHECK_WITHIN(step, -1.5, 0);
    if (i > 130) CHECK_WITHIN(step, 0, 2);
    // Late only on the way down, where that clips nothing.
    const double ideal = ideal_clip_level(histogram_of(frames[i]), 40);
    CHECK_WITHIN(whites[i], ideal, ideal + (i > 150 ? 2 : 25));
  }
}

LVDS_TEST(when_a_highlight_goes_the_backlight_glides_down) {
  Image lit = scene(160);
  std::fill_n(lit.pixels.begin(), 40, grey(240));
  std::vector<Image> frames(40, lit);
  frames.insert(frames.end(), 170, scene(160));
  const std::vector<double> whites = whites_of(frames);
  CHECK(whites[39] > 210);
  for (int i = 40; i < 210; ++i) CHECK_WITHIN(whites[i] - whites[i - 1], -1, 0);
  check_at_40_db(whites.back(), frames.back());
}

LVDS_TEST(smooth_swells_of_light_are_followed_closely_and_never_clipped_too_hard) {
  std::vector<Image> frames;
  frames.reserve(480);
  for (int i = 0; i < 480; ++i) frames.push_back(scene(235 + 10 * std::cos(i / 30.0)));
  const std::vector<double> whites = whites_of(frames);
  double saved = 0;
  double ideal_saved = 0;
  for (size_t i = 0; i < frames.size(); ++i) {
    const double ideal = ideal_clip_level(histogram_of(frames[i]), 40);
    CHECK_WITHIN(whites[i], ideal, 255);
    saved += 1 - std::pow(whites[i] / 255, 2.2);
    ideal_saved += 1 - std::pow(ideal / 255, 2.2);
  }
  CHECK_WITHIN(saved / ideal_saved, 0.95, 1);
}

LVDS_TEST(only_what_shows_counts_and_an_overlay_does) {
  const Image dark = scene(120);
  const Image bright = scene(250);
  const Image both(2 * kWidth, kHeight,
                   [&](int x, int y) { return (x < kWidth ? dark : bright).at(x % kWidth, y); });
  const std::string tile = cat(kOpc, " render-rectangle=\"<0,0,", 2 * kWidth, ",", kHeight, ">\"");
  CHECK_EQ(first_duty(kPanel, both, tile), first_duty(kPanel, dark, kOpc));
  CHECK_EQ(first_duty(kPanel, both, tile + " mounting=180"), first_duty(kPanel, bright, kOpc));
  const Video video = rgb_video(dark);
  BufferRef covered = with_subtitles(
      video.pack(dark), {{bright, {kWidth, kHeight, grey(255)}, {0, 0, kWidth, kHeight}}});
  CHECK_EQ(Player(kPanel, kOpc).add(video, std::move(covered)).play().duty[0],
           first_duty(kPanel, bright, kOpc));
}

LVDS_TEST(a_small_bright_object_is_not_clipped_hard) {
  Image lit = scene(140);
  std::fill_n(lit.pixels.begin(), 120, grey(255));
  const std::vector<double> whites = whites_of({scene(140), lit});
  check_at_40_db(whites[1], lit);
}

LVDS_TEST(noise_does_not_pump_the_backlight) {
  std::minstd_rand random(1);
  std::vector<Image> frames;
  frames.reserve(150);
  for (int i = 0; i < 150; ++i)
    frames.push_back(scene(199.0 + static_cast<double>(random() % 3), i));
  const std::vector<double> whites = whites_of(frames);
  for (int i = 1; i < 150; ++i) CHECK(whites[i] >= whites[i - 1]);
  CHECK_WITHIN(whites.back() - whites.front(), 0, 3);
}

LVDS_TEST(flashes_do_not_make_the_backlight_flicker) {
  Image blinking = scene(150);
  std::fill_n(blinking.pixels.begin(), 40, grey(200));
  for (const auto& [flash, period] :
       {std::pair{scene(250), 2}, {scene(250), 12}, {blinking, 2}, {blinking, 60}}) {
    context(cat("every ", period, " frames"));
    std::vector<Image> frames;
    frames.reserve(120);
    for (int i = 0; i < 120; ++i) frames.push_back(i % period < period / 2 ? scene(150) : flash);
    const std::vector<double> whites = whites_of(frames);
    for (int i = 1; i < 120; ++i) CHECK(whites[i] >= whites[i - 1]);
  }
}

LVDS_TEST(it_multiplies_with_dimming) {
  const Image picture = scene(220);
  const Capture full = Player(kPanel, kOpc).add(picture).play();
  const Capture dimmed = Player(kPanel, cat(kOpc, " dimming=60")).add(picture).play();
  CHECK_NEAR(dimmed.duty[0], 0.6 * full.duty[0], 0.01);
  CHECK(dimmed.bytes == full.bytes);
}

LVDS_TEST(it_stops_at_the_panels_least_duty_and_the_gain_stops_with_it) {
  const Image dark = scene(40);
  for (const char* deep : {"false", "true"}) {
    for (const double dimming : {100, 50, 20}) {
      context(cat("dimming ", dimming, ", deep-dimming ", deep));
      const Capture capture =
          Player(kPanel, cat(kOpc, " dimming=", dimming, " deep-dimming=", deep)).add(dark).play();
      CHECK_NEAR(capture.duty[0], 20, 0.01);
      CHECK_WITHIN(worst_error(seen(capture, 0, dimming), dark), 0, 0.55);
    }
  }
  const Capture deep = Player(kPanel, cat(kOpc, " dimming=5 deep-dimming=true")).add(dark).play();
  CHECK_NEAR(deep.duty[0], 5, 0.01);
  CHECK(deep.refresh(0) == dark);
}

LVDS_TEST(any_gain_is_right_on_a_backlight_that_goes_nearly_dark) {
  for (const char* gamma : {"1", "2.2"}) {
    for (const double brightest : {0, 1, 2, 4, 16}) {
      context(cat("gamma ", gamma, ", levels to ", brightest));
      Panel panel{kWidth, kHeight, 10};
      panel.changes = {{"duty-percent", "0.01 / 100"}, {"gamma", gamma}};
      const Image picture = scene(brightest);
      const Capture capture = Player(panel, cat(kOpc, " opc-strength=0")).add(picture).play();
      const double white = 255 * std::pow(capture.duty[0] / 100, 1 / std::stod(gamma));
      CHECK_WITHIN(white, brightest - 0.1, std::max(brightest + 0.1, 4.0));
      const Image got = capture.refresh(0).map([=](double level) { return level * white / 1023; });
      CHECK_WITHIN(worst_error(got, picture), 0, 0.1);
    }
  }
}

LVDS_TEST(the_lg_is_raised_through_its_measured_curve) {
  const Panel panel{kWidth, kHeight, 10, Wire::Vesa, 4, "lg-lc320wud"};
  const Image picture = scene(190);
  for (const bool corrected : {false, true}) {
    const Capture capture =
        Player(panel, cat(kOpc, " grey-correction=", corrected ? "true" : "false"))
            .add(picture)
            .play();
    CHECK_WITHIN(capture.duty[0], 40, 50);
    const double lamp = capture.duty[0] / 100;
    const auto encoded = [&](double light) {
      return 255 * std::pow(std::min(light, lamp), 1 / 2.2);
    };
    const Image got =
        capture.refresh(0).map([&](double level) { return encoded(lamp * lg_light(level)); });
    const Image want = picture.map([&](double level) {
      return encoded(corrected ? std::pow(level / 255, 2.2) : lg_light(level * 1023 / 255));
    });
    CHECK_WITHIN(worst_error(got, want), 0, 0.25);
  }
  CHECK_NEAR(first_duty(panel, scene(30), kOpc), 30, 0.01);
}

LVDS_TEST(auto_prefers_the_panels_own) {
  const Image picture = scene(150);
  const Panel lg{kWidth, kHeight, 8, Wire::Vesa, 4, "lg-lc320wud"};
  for (const char* property : {"opc=auto", "opc=panel", "opc=off"}) {
    const Capture capture = Player(lg, property).add(picture).play();
    CHECK_EQ(capture.duty[0], 100);
    CHECK(capture.refresh(0) == picture);
  }
  CHECK_EQ(first_duty(kPanel, picture, "opc=auto"), first_duty(kPanel, picture, kOpc));
  CHECK(first_duty(kPanel, picture, "opc=auto") < 35);
}

LVDS_TEST(it_is_switched_and_tuned_while_playing) {
  const Image picture = scene(200);
  const Capture capture = Player(kPanel, "dither=none")
                              .add(picture)
                              .set("opc", "software")
                              .add(picture)
                              .set("opc-strength", "1")
                              .add(picture)
                              .set("opc", "off")
                              .add(picture)
                              .play();
  CHECK_EQ(capture.duty[0], 100);
  CHECK_NEAR(psnr(seen(capture, 1), picture), 40.5, 0.5);
  CHECK_NEAR(psnr(seen(capture, 2), picture), 28.5, 0.5);
  CHECK_EQ(capture.duty[3], 100);
  CHECK(capture.refresh(3) == picture);
}

LVDS_TEST(with_no_backlight_wired_it_warns_once_and_gives_the_duty_in_panel_stats) {
  Player wired(kPanel, kOpc);
  const double duty = wired.add(scene(200)).play().duty[0];
  CHECK(wired.pipeline().warnings.empty());

  Player bare(kPanel, kOpc);
  bare.add(scene(200)).add(scene(200)).set("opc", "off").add(scene(200)).set("opc", "software");
  bare.add(scene(200)).play_to("/dev/null");
  CHECK_EQ(bare.pipeline().warnings.size(), 1);
  CHECK_HAS(bare.pipeline().warnings[0], "apply the duty from panel-stats");
  CHECK_NEAR(bare.pipeline().stat("duty"), duty, 0.01);
}

}  // namespace lvds::test
