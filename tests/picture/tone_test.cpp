// SPDX-License-Identifier: LGPL-2.1-or-later
// The colour balance, HDR transfers and wide primaries.
#include <numbers>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr Coding kHdrCoding{kBt2020, false, 10};

// SMPTE ST 2084
double pq_signal(double nits) {
  const double power = std::pow(nits / 10000, 2610.0 / 16384);
  return std::pow((107.0 / 128 + 2413.0 / 128 * power) / (1 + 2392.0 / 128 * power), 2523.0 / 32);
}

// ITU-R BT.2100, for a grey on a display of 1000 nits.
double hlg_signal(double nits) {
  const double scene = std::pow(nits / 1000, 1 / 1.2);
  return scene <= 1.0 / 12 ? std::sqrt(3 * scene)
                           : 0.17883277 * std::log(12 * scene - 0.28466892) + 0.55991073;
}

// ITU-R BT.2087, in linear light.
Pixel in_bt2020(const Pixel& light) {
  const auto& [r, g, b] = light;
  return {0.6274 * r + 0.3293 * g + 0.0433 * b, 0.0691 * r + 0.9195 * g + 0.0114 * b,
          0.0164 * r + 0.0880 * g + 0.8956 * b};
}

// Shows a picture given in BT.709 light as BT.2020 video, and gives the panel's light, 0 to 1.
Image light_shown(const Image& light, const std::function<double(double)>& signal_of,
                  const std::string& fields) {
  Image wide = light;
  for (Pixel& pixel : wide.pixels) pixel = in_bt2020(pixel);
  Image samples = wide.map(signal_of);
  for (Pixel& pixel : samples.pixels) pixel = kHdrCoding.to_yuv(pixel);
  const Video video("Y444_10LE", light.width, light.height, fields);
  return shown({light.width, light.height, 10}, video, samples).map([](double level) {
    return std::pow(level / 1023, 2.2);
  });
}

Image as_levels(const Image& light) {
  return light.map([](double value) { return 255 * std::pow(value, 1 / 2.2); });
}

// Greys of 0 to `peak` nits, closer together in the dark.
Image greys_to(double peak) {
  return {128, 16, [=](int x, int) { return grey(peak * std::pow(x / 127.0, 3)); }};
}

void check_greys(const std::function<double(double)>& signal_of, double peak,
                 const std::string& fields) {
  context(fields);
  const Image nits = greys_to(peak);
  const Image got = as_levels(light_shown(nits, signal_of, fields));
  CHECK(got.at(0, 0) == grey(0));
  CHECK_WITHIN(got.at(127, 0)[1], 254, 255);
  for (int x = 1; x < 128; ++x) {
    const double level = got.at(x, 0)[1];
    const double of_white = nits.at(x, 0)[1] / 203;  // ITU-R BT.2408
    CHECK(level >= got.at(x - 1, 0)[1]);
    CHECK_NEAR(got.at(x, 0)[0], level, 0.3);
    CHECK_NEAR(got.at(x, 0)[2], level, 0.3);
    // Shadows and mid-tones are as SDR would have them; white is bright, with room above it.
    if (of_white < 0.5) CHECK_NEAR(level, 255 * std::pow(of_white, 1 / 2.2), 1);
    if (of_white > 0.9 && of_white < 1.1) CHECK_WITHIN(level, 215, 240);
    if (nits.at(x, 0)[1] < 0.6 * peak) CHECK_WITHIN(level, 0, 254);
  }
}

// What videobalance does, without its rounding to 8 bits between the steps.
Image balanced(Image samples, double brightness, double contrast, double hue, double saturation) {
  const double angle = hue * std::numbers::pi;
  for (Pixel& pixel : samples.pixels) {
    const double u = saturation * (pixel[1] - 128);
    const double v = saturation * (pixel[2] - 128);
    pixel = {16 + (pixel[0] - 16) * contrast + 219 * brightness,
             128 + u * std::cos(angle) + v * std::sin(angle),
             128 + v * std::cos(angle) - u * std::sin(angle)};
  }
  return Coding{}.to_levels(samples, 255);
}

void set_channel(GstElement* sink, const std::string& label, int value) {
  auto* balance = GST_COLOR_BALANCE(sink);
  for (const GList* at = gst_color_balance_list_channels(balance); at != nullptr; at = at->next) {
    auto* channel = static_cast<GstColorBalanceChannel*>(at->data);
    if (channel->label != label) continue;
    gst_color_balance_set_value(balance, channel, value);
    CHECK_EQ(gst_color_balance_get_value(balance, channel), value);
  }
}

}  // namespace

LVDS_TEST(the_balance_properties_follow_their_formula) {
  const Video video("I420", 70, 16, Coding{}.field());
  const Image samples = video.stored(noise(70, 16));
  for (const auto& [brightness, contrast, hue, saturation] : {std::array{0.2, 1.0, 0.0, 1.0},
                                                              {0, 0.5, 0, 1},
                                                              {0, 1, 0.3, 1},
                                                              {0, 1, 0, 0},
                                                              {-1, 2, -1, 2},
                                                              {1, 2, 0.25, 2},
                                                              {-0.1, 0, -0.6, 1.4}}) {
    const std::string properties = cat("brightness=", brightness, " contrast=", contrast,
                                       " hue=", hue, " saturation=", saturation);
    context(properties);
    const Image want = balanced(samples, brightness, contrast, hue, saturation);
    CHECK_WITHIN(worst_error(shown({70, 16}, video, samples, properties), want), 0, 0.7);
  }
}

LVDS_TEST(hue_and_saturation_agree_with_videobalance) {
  const std::string source =
      "videotestsrc num-buffers=1 pattern=smpte75 ! "
      "video/x-raw,format=Y444,width=70,height=16,framerate=60/1";
  const std::string balance = "hue=0.2 saturation=0.6 contrast=0.8";
  const Image own = Player({70, 16}, balance).from(source).play().refresh(0);
  const Image peer = Player({70, 16}).from(source + " ! videobalance " + balance).play().refresh(0);
  CHECK_WITHIN(worst_error(own, peer), 0, 2);
}

LVDS_TEST(the_colour_balance_interface_acts_on_rgb_while_playing) {
  const Image picture = noise(70, 16);
  Image samples = picture.map([](double level) { return level / 255; });
  for (Pixel& pixel : samples.pixels) pixel = Coding{}.to_yuv(pixel);
  const auto set_all = [](std::array<int, 4> values) {
    return [=](GstElement* sink) {
      size_t i = 0;
      for (const char* label : {"BRIGHTNESS", "CONTRAST", "HUE", "SATURATION"}) {
        set_channel(sink, label, values[i++]);
      }
    };
  };
  const Capture capture = Player({70, 16})
                              .then(set_all({100, -200, 300, -400}))
                              .add(picture)
                              .then(set_all({}))
                              .add(picture)
                              .play();
  CHECK_WITHIN(worst_error(capture.refresh(0), balanced(samples, 0.1, 0.8, 0.3, 0.6)), 0, 0.7);
  CHECK(capture.refresh(1) == picture);
}

LVDS_TEST(pq_and_hlg_greys_keep_their_mid_tones_and_their_highlights) {
  check_greys(pq_signal, 1000, "colorimetry=bt2100-pq");
  check_greys(hlg_signal, 1000, "colorimetry=bt2100-hlg");
}

LVDS_TEST(the_peak_comes_from_the_hdr_metadata) {
  const std::string mastered =
      "colorimetry=bt2100-pq,mastering-display-info="
      "(string)35400:14600:8500:39850:6550:2300:15635:16450:20000000:1";
  check_greys(pq_signal, 2000, mastered);
  check_greys(pq_signal, 600, mastered + ",content-light-level=(string)600:200");
}

LVDS_TEST(bt709_colours_in_bt2020_come_back_as_they_were) {
  // Not from 0: there, 10 bits of BT.2020 cannot hold a channel to within a few levels.
  const Image light = noise(70, 16).map([](double level) { return 0.03 + 0.46 * level / 255; });
  const auto gamma = [](double value) { return std::pow(value, 1 / 2.2); };
  const auto pq = [](double value) { return pq_signal(203 * value); };
  const Image sdr = light_shown(light, gamma, "colorimetry=bt2020-10");
  CHECK_WITHIN(worst_error(as_levels(sdr), as_levels(light)), 0, 1.5);
  const Image hdr = light_shown(light, pq, "colorimetry=bt2100-pq");
  CHECK_WITHIN(worst_error(as_levels(hdr), as_levels(light)), 0, 4);
}

LVDS_TEST(a_bright_colour_keeps_its_hue_and_saturation) {
  const Image nits(64, 16, [](int x, int) {
    return Pixel{100 + 14.0 * x, 40 + 5.6 * x, 10 + 1.4 * x};
  });
  const Image got = light_shown(nits, pq_signal, "colorimetry=bt2100-pq");
  for (int x = 0; x < 64; ++x) {
    const auto [red, green, blue] = got.at(x, 0);
    CHECK_WITHIN(red, 0.48, 1);
    CHECK_NEAR(green / red, 0.4, 0.01);
    CHECK_NEAR(blue / red, 0.1, 0.01);
  }
}

}  // namespace lvds::test
