// SPDX-License-Identifier: LGPL-2.1-or-later
// colour-correction, against the matrices that the standards print. The quality benchmark has the
// ColorChecker on each shipped panel.
#include <algorithm>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr const char* kCorrect = "colour-correction=true dither=none";

Panel panel_of(const char* red, const char* green, const char* blue, const char* white) {
  Panel panel{64, 16, 10};
  panel.changes = {{"red", red}, {"green", green}, {"blue", blue}, {"white", white}};
  return panel;
}

Panel bt709_panel(const char* white = "0.3127 0.329") {
  return panel_of("0.64 0.33", "0.3 0.6", "0.15 0.06", white);
}

// The panel's light for video that is given as light.
Image light_shown(const Panel& panel, const Image& light, const std::string& primaries) {
  const Video video("GBR_12LE", light.width, light.height,
                    "colorimetry=(string)1:1:5:" + primaries);
  return shown(panel, video,
               light.map([](double value) { return 4095 * std::pow(value, 1 / 2.2); }), kCorrect)
      .map([](double level) { return std::pow(level / 1023, 2.2); });
}

Image mixed(Image light, const std::array<Pixel, 3>& rows) {
  for (Pixel& pixel : light.pixels) {
    const Pixel from = pixel;
    for (size_t c = 0; c < 3; ++c) {
      pixel[c] =
          std::clamp(rows[c][0] * from[0] + rows[c][1] * from[1] + rows[c][2] * from[2], 0.0, 1.0);
    }
  }
  return light;
}

const Image kLight = noise(64, 16).map([](double level) { return level / 255; });

}  // namespace

LVDS_TEST(a_panel_with_the_videos_own_colours_changes_nothing) {
  const Image picture = noise(64, 16);
  Panel panel = bt709_panel();
  panel.bits = 8;
  CHECK(shown(panel, picture, kCorrect) == picture);
}

LVDS_TEST(bt709_is_mixed_for_a_wide_panel_by_the_matrix_of_bt2087) {
  const Panel wide = panel_of("0.708 0.292", "0.17 0.797", "0.131 0.046", "0.3127 0.329");
  const Image want = mixed(
      kLight, {{{0.6274, 0.3293, 0.0433}, {0.0691, 0.9195, 0.0114}, {0.0164, 0.0880, 0.8956}}});
  CHECK_WITHIN(worst_error(light_shown(wide, kLight, "1"), want), 0, 0.004);
}

LVDS_TEST(p3_is_mixed_for_a_bt709_panel_and_clipped_beyond_it) {
  const Image want =
      mixed(kLight, {{{1.2249, -0.2249, 0}, {-0.0421, 1.0421, 0}, {-0.0196, -0.0786, 1.0983}}});
  CHECK_WITHIN(worst_error(light_shown(bt709_panel(), kLight, "11"), want), 0, 0.004);
  // DCI's greenish white is the viewer's white.
  CHECK_WITHIN(worst_error(light_shown(bt709_panel(), {64, 16, grey(1)}, "10"), {64, 16, grey(1)}),
               0, 0.002);
}

LVDS_TEST(a_blue_panel_shows_the_brightest_d65_that_it_can) {
  // The panel's white, x = 0.28 and y = 0.29, in the linear RGB of IEC 61966-2-1.
  const Pixel xyz{0.28 / 0.29, 1, 0.43 / 0.29};
  const Pixel white{3.2406 * xyz[0] - 1.5372 - 0.4986 * xyz[2],
                    -0.9689 * xyz[0] + 1.8758 + 0.0415 * xyz[2],
                    0.0557 * xyz[0] - 0.2040 + 1.0570 * xyz[2]};
  const Image want =
      mixed(kLight, {{{1, 0, 0}, {0, white[0] / white[1], 0}, {0, 0, white[0] / white[2]}}});
  CHECK_WITHIN(worst_error(light_shown(bt709_panel("0.28 0.29"), kLight, "1"), want), 0, 0.004);
}

LVDS_TEST(it_is_switched_while_playing_and_opc_sees_its_levels) {
  const Image blue(64, 16, Pixel{0, 0, 255});
  const Capture capture =
      Player(bt709_panel("0.28 0.29"), "opc=software opc-strength=0 dither=none")
          .set("colour-correction", "true")
          .add(blue)
          .set("colour-correction", "false")
          .add(blue)
          .play();
  CHECK_NEAR(capture.duty[0], 60.1, 1);  // white[0] / white[2] of the case above
  CHECK_NEAR(capture.duty[1], 100, 0.1);
}

LVDS_TEST(a_profile_with_no_usable_colours_is_an_error) {
  for (const Panel& panel : {panel_of("", "", "", ""),
                             panel_of("0.64 0.33", "0.64 0.33", "0.15 0.06", "0.3127 0.329")}) {
    CHECK_HAS(error_of([&] { shown(panel, noise(64, 16), kCorrect); }),
              "cannot take colour-correction=true");
  }
}

}  // namespace lvds::test
