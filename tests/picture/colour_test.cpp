// SPDX-License-Identifier: LGPL-2.1-or-later
// Matrices, ranges and depths, against the formulas of ITU-T H.273.
#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

// Rounding to a level costs half of one; the rest is the fixed-point arithmetic.
constexpr double kRounded = 0.6;

std::vector<Coding> every_coding(int bits) {
  std::vector<Coding> codings;
  for (const Matrix& matrix : {kBt601, kBt709, kBt2020}) {
    for (const bool full_range : {false, true}) codings.push_back({matrix, full_range, bits});
  }
  return codings;
}

// Plays noise at the panel's size in each coding, and checks it to `slack` levels of the link.
void check_codings(const Panel& panel, const char* format, const std::vector<Coding>& codings,
                   double slack, const std::string& properties = "") {
  Player player(panel, properties);
  const Image samples = noise(panel.width, panel.height, codings[0].bits);
  for (const Coding& coding : codings) {
    player.add({format, panel.width, panel.height, coding.field()}, samples);
  }
  const Capture capture = player.play();
  const Image stored = Video(format, panel.width, panel.height).stored(samples);
  const int per_frame = capture.refreshes() / static_cast<int>(codings.size());
  for (int i = 0; i < std::ssize(codings); ++i) {
    context(cat(format, " ", codings[i].field(), " on ", panel.text()));
    const Image want = codings[i].to_levels(stored, panel.top());
    CHECK_WITHIN(worst_error(capture.refresh(i * per_frame), want), 0, slack);
  }
}

}  // namespace

LVDS_TEST(eight_bit_yuv_follows_each_matrix_and_range) {
  for (const char* format : {"I420", "YV12", "NV12", "NV21", "NV16", "Y42B", "YUY2", "Y444"}) {
    for (const Panel& panel : every_link(156, 50, 8)) {
      check_codings(panel, format, every_coding(8), kRounded);
    }
  }
}

LVDS_TEST(ten_bit_yuv_follows_each_matrix_and_range) {
  for (const char* format : {"P010_10LE", "I420_10LE", "I422_10LE", "Y444_10LE"}) {
    for (const Panel& panel : every_link(156, 50, 10)) {
      check_codings(panel, format, every_coding(10), 0.75);
    }
  }
}

LVDS_TEST(video_and_link_may_differ_in_depth) {
  for (const char* format : {"I420", "NV12"}) {
    check_codings({157, 50, 10}, format, every_coding(8), 0.75);
    for (const Panel& panel : every_link(156, 50, 10))
      check_codings(panel, format, {{kBt709}}, 0.75);
  }
  for (const char* format : {"P010_10LE", "I420_10LE"}) {
    check_codings({157, 50, 8}, format, every_coding(10), kRounded, "dither=none");
  }
  const Image deep = noise(157, 50, 10);
  const Image got = shown({157, 50}, {"BGR10A2_LE", 157, 50}, deep, "dither=none");
  CHECK_WITHIN(worst_error(got, deep.map([](double v) { return v * 255 / 1023; })), 0, kRounded);
}

LVDS_TEST(every_width_ends_its_rows_right) {
  for (const int width : {16, 17, 31, 33, 63, 64, 65, 127, 129}) {
    for (const Wire wire : {Wire::Vesa, Wire::Jeida}) {
      check_codings({width, 17, 8, wire}, "I420", {{kBt709}}, kRounded);
      check_codings({width, 17, 8, wire}, "NV12", {{kBt709}}, kRounded);
    }
    check_codings({width, 17, 10}, "I420", {{kBt709}}, 0.75);
    const Image picture = noise(width, 17);
    CHECK(shown({width, 17}, {"xBGR", width, 17}, picture) == picture);
    check_codings({width, 17, 10}, "I420_10LE", {{kBt709, false, 10}}, 0.75);
    check_codings({width, 17, 10}, "P010_10LE", {{kBt709, false, 10}}, 0.75);
  }
}

LVDS_TEST(full_size_panels_follow_the_formula) {
  check_codings(shipped("samsung-lsc460hj03", 8), "NV12", {{kBt709}}, kRounded);
  check_codings(shipped("samsung-lsc460hj03", 10, Wire::Jeida), "P010_10LE", {{kBt2020, false, 10}},
                0.75);
  check_codings(shipped("lg-lc320wud", 8, Wire::Jeida), "I420", {{kBt601, true}}, kRounded);
  check_codings(shipped("samsung-lta230an03", 8, Wire::Rgb), "I420", {{kBt709}}, kRounded);
}

LVDS_TEST(ten_bit_greys_all_arrive) {
  const Image greys(1024, 16, [](int x, int) { return Pixel{1.0 * x, 512, 512}; });
  for (const char* format : {"P010_10LE", "I420_10LE", "Y444_10LE", "Y410", "I420_10BE"}) {
    context(format);
    const Video video(format, 1024, 16, Coding{kBt709, true}.field());
    CHECK_EQ(worst_error(shown({1024, 16, 10}, video, greys), ramp(1024, 16)), 0);
    const Image doubled = shown({1024, 32, 10}, video, greys, "force-aspect-ratio=false");
    CHECK_EQ(worst_error(doubled, ramp(1024, 32)), 0);
  }
}

LVDS_TEST(rgb_arrives_bit_for_bit) {
  const auto check = [](int bits, std::initializer_list<const char*> formats) {
    for (const Panel& panel : every_link(156, 50, bits)) {
      const Image picture = noise(156, 50, bits);
      Player player(panel);
      for (const char* format : formats) player.add({format, 156, 50}, picture);
      const Capture capture = player.play();
      int index = 0;
      for (const char* format : formats) {
        context(cat(format, " on ", panel.text()));
        CHECK_EQ(worst_error(capture.refresh(index++), picture), 0);
      }
    }
  };
  check(8, {"BGRx", "RGBx", "xRGB", "xBGR", "BGRA", "RGBA", "ARGB", "ABGR", "RGB", "BGR", "GBR"});
  check(10, {"BGR10A2_LE", "RGB10A2_LE", "r210", "GBR_10LE", "GBR_10BE"});
}

LVDS_TEST(eight_bit_rgb_repeats_its_bits_on_a_ten_bit_link) {
  const Image picture = noise(156, 50);
  const Image want = picture.map([](double level) { return 4 * level + std::floor(level / 64); });
  for (const Panel& panel : every_link(156, 50, 10)) {
    context(panel.text());
    CHECK_EQ(worst_error(shown(panel, picture), want), 0);
  }
}

LVDS_TEST(black_and_white_as_full_and_limited_range) {
  const auto columns = [](std::array<double, 4> levels, bool yuv) {
    return Image(64, 16, [&](int x, int) {
      return yuv ? Pixel{levels[x / 16], 128, 128} : grey(levels[x / 16]);
    });
  };
  const Image luma = columns({0, 16, 235, 255}, true);
  const Image full = shown({64, 16}, {"I420", 64, 16, Coding{kBt709, true}.field()}, luma);
  CHECK_EQ(worst_error(full, columns({0, 16, 235, 255}, false)), 0);
  const Image limited = shown({64, 16}, {"I420", 64, 16, Coding{}.field()}, luma);
  CHECK_EQ(worst_error(limited, columns({0, 0, 255, 255}, false)), 0);
}

LVDS_TEST(gaps_in_the_colorimetry_are_filled) {
  struct Case {
    const char* field;
    int height;
    Coding coding;
  };
  for (const Case& row : {Case{"colorimetry=(string)0:4:0:0", 720, {kBt601}},
                          {"colorimetry=(string)0:3:0:0", 480, {kBt709}},
                          {"colorimetry=(string)1:0:0:0", 576, {kBt601, true}},
                          {"colorimetry=(string)0:0:0:0", 578, {kBt709}},
                          {"", 576, {kBt601}},
                          {"", 720, {kBt709}}}) {
    context(cat(row.field, " at ", row.height, " rows"));
    const Video video("I420", 32, row.height, row.field);
    const Image samples = video.stored(noise(32, row.height));
    const Image got = shown({32, row.height}, video, samples);
    CHECK_WITHIN(worst_error(got, row.coding.to_levels(samples, 255)), 0, kRounded);
  }
  const Image picture = noise(32, 16);
  CHECK(shown({32, 16}, rgb_video(picture, "colorimetry=(string)0:1:0:0"), picture) == picture);
}

LVDS_TEST(limited_range_rgb_is_expanded) {
  const Image picture = noise(70, 16);
  const Image want =
      picture.map([](double level) { return std::clamp((level - 16) * 255 / 219, 0.0, 255.0); });
  const Image got = shown({70, 16}, rgb_video(picture, "colorimetry=(string)2:1:0:0"), picture);
  CHECK_WITHIN(worst_error(got, want), 0, kRounded);
}

}  // namespace lvds::test
