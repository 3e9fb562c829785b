// SPDX-License-Identifier: LGPL-2.1-or-later
// The plane planner on the capabilities of real SoCs, and the display's colour tables.
#include "compose/display_tables.h"
#include "panel/board.h"
#include "planes/plane_plan.h"
#include "tests/compose/cards.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr Rect kPanel{0, 0, 1366, 768};

PlaneRequest hd(const std::function<void(PlaneRequest&)>& change = [](PlaneRequest&) {}) {
  PlaneRequest request{
      {ext::fourcc("NV12")}, 1920, {0, 0, 1920, 1080}, {}, kPanel, kPanel, ext::kBt709,
      ext::kLimitedRange};
  request.exact = true;
  change(request);
  return request;
}

void unscaled(PlaneRequest& request) {
  request.crop = {0, 0, 1280, 720};
  request.target = {43, 24, 1280, 720};
}

void with_text(PlaneRequest& request) { request.text = true; }

// The best plan from the bottom up, as plane@zpos, or the reason for none.
std::string planned(const ext::CardCaps& card, const PlaneRequest& request) {
  const PlaneChoice choice = plan_planes(card, request);
  if (choice.plans.empty()) return choice.reason;
  const ext::PlanePlan& plan = choice.plans[0];
  const auto layer = [&](const char* name, const std::optional<ext::Placing>& placing) {
    if (!placing) return std::string();
    const ext::PlaneCaps& plane = card.planes[placing->plane];
    return cat(name, plane.id, plane.has_zpos ? cat('@', placing->zpos) : "", ' ');
  };
  return layer("black ", plan.black) + layer("video ", plan.video) + layer("text ", plan.text);
}

LVDS_TEST(each_soc_gets_the_planes_that_its_driver_allows) {
  const auto sd = [](PlaneRequest& r) { r.encoding = ext::kBt601; };
  const auto both = [](auto first, auto second) {
    return hd([&](PlaneRequest& r) { first(r), second(r); });
  };
  const auto rgb = [](PlaneRequest& r) {
    r = {{ext::fourcc("XR24")}, 4 * 1366, kPanel, {}, kPanel, kPanel};
  };
  const auto sand = [](PlaneRequest& r) { r.format.modifier = ext::kSand128; };
  const auto tiny = [](PlaneRequest& r) { r.target = {0, 0, 192, 108}; };
  const auto right = [](PlaneRequest& r) { r.turn = {.transpose = true, .flip_x = true}; };
  const std::vector<std::tuple<const char*, ext::CardCaps, PlaneRequest, const char*>> cases{
      {"Pi 4", card_of("pi4"), hd(), "black 1@0 video 2@1 "},
      {"Pi 4, subtitles", card_of("pi4"), hd(with_text), "black 1@0 video 2@1 text 3@2 "},
      {"Pi 4, HEVC", card_of("pi4"), hd(sand), "black 1@0 video 2@1 "},
      {"Pi 4, portrait", card_of("pi4"), hd(right), "No plane can turn"},
      {"RK3399, SD", card_of("rk3399"), both(sd, with_text), "black 1 video 2 text 3 "},
      {"RK3399, HD", card_of("rk3399"), hd(), "or to ITU-R BT.601"},
      {"RK3399, a tenth", card_of("rk3399"), both(sd, tiny), "cannot scale 1920x1080 to 192x108"},
      {"RK3568", card_of("rk3568"), hd(with_text), "black 1@0 video 3@1 text 2@2 "},
      {"RK3568, SD", card_of("rk3568"), hd(sd), "or to ITU-R BT.709"},
      {"RK3568, full range", card_of("rk3568"),
       hd([](PlaneRequest& r) { r.range = ext::kFullRange; }), "colours would be wrong"},
      {"RK3568, another SoC's tiles", card_of("rk3568"), hd(sand),
       "No plane takes NV12 with this modifier"},
      {"RK3568, portrait", card_of("rk3568"), both(rgb, right), "No plane can turn"},
      {"DE2", card_of("a64"), hd(with_text), "black 1@0 video 2@1 text 3@2 "},
      {"i.MX6", card_of("imx6"), hd(), "Scale it upstream"},
      {"i.MX6, unscaled", card_of("imx6"), hd(unscaled), "black 1@0 video 2@1 "},
      {"i.MX6, subtitles", card_of("imx6"), both(unscaled, with_text), "video 1@0 text 2@1 "},
      {"i.MX8MP", card_of("imx8mp"), hd(unscaled), "No plane takes NV12"},
      {"i.MX8MP, YUYV", card_of("imx8mp"),
       both(unscaled, [](PlaneRequest& r) { r.format = {ext::fourcc("YUYV")}; }),
       "cannot change its format"},
      {"i.MX8MP, RGB", card_of("imx8mp"), hd(rgb), "video 1 "},
      {"i.MX8MP, padded", card_of("imx8mp"), both(rgb, [](PlaneRequest& r) { r.stride += 40; }),
       "or stride"},
      {"i.MX8MP, subtitles", card_of("imx8mp"), both(rgb, with_text), "No plane is left"},
      {"AM62", card_of("am62"), hd(), "black 1@0 video 2@1 "}};
  for (const auto& [name, card, request, wanted] : cases) {
    context(name);
    CHECK_HAS(planned(card, request), wanted);
  }
}

LVDS_TEST(with_two_planes_either_may_have_the_video) {
  // Only the test commit shows that the first of them cannot scale.
  const PlaneChoice choice = plan_planes(card_of("am62"), hd(with_text));
  CHECK_EQ(choice.plans.size(), 2);
  CHECK(choice.plans[0].video.plane == 0 && choice.plans[1].video.plane == 1);
  CHECK(choice.plans[1].text.value_or(ext::Placing{}).zpos > choice.plans[1].video.zpos);
}

LVDS_TEST(a_named_plane_is_the_only_one_for_the_video) {
  ext::CardCaps card = card_of("a64");
  card.named_plane = true;
  CHECK_HAS(planned(card, hd()), "No plane takes NV12");
  std::swap(card.planes[0], card.planes[1]);
  CHECK_EQ(planned(card, hd()), "black 1@0 video 2@1 ");
}

LVDS_TEST(a_tile_of_a_wall_shows_its_own_part_of_the_frame) {
  // The top right quarter of the wall.
  PlaneRequest tile = hd([](PlaneRequest& r) { r.target = {-1366, 0, 2 * 1366, 2 * 768}; });
  ext::Placing video = plan_planes(card_of("pi4"), tile).plans.at(0).video;
  CHECK(video.from == ext::Box{960, 0, 960, 540} && video.to == ext::Box{0, 0, 1366, 768});
  tile.turn = {.flip_x = true, .flip_y = true};
  video = plan_planes(card_of("pi4"), tile).plans.at(0).video;
  CHECK(video.from == ext::Box{0, 540, 960, 540} && video.rotation == ext::kTurn180);
  // RK3399 has no half turn, but both reflections, for RGB only.
  tile.encoding = ext::kBt601;
  CHECK_HAS(planned(card_of("rk3399"), tile), "No plane can turn");
  tile.format = {ext::fourcc("XR24")};
  tile.encoding = tile.range = {};
  CHECK_EQ(plan_planes(card_of("rk3399"), tile).plans.at(0).video.rotation,
           ext::kTurn0 | ext::kReflectX | ext::kReflectY);
}

LVDS_TEST(unless_it_must_be_exact_a_plan_takes_the_colours_that_the_plane_has) {
  const auto colours = [](const ext::CardCaps& card, std::string_view encoding) {
    const ext::Placing video =
        plan_planes(
            card, hd([&](PlaneRequest& r) {
              unscaled(r);
              std::tie(r.exact, r.encoding, r.range) = std::tuple{false, encoding, ext::kFullRange};
            }))
            .plans.at(0)
            .video;
    return cat(video.encoding, ", ", video.range);
  };
  CHECK_EQ(colours(card_of("rk3399"), ext::kBt709), "ITU-R BT.601 YCbCr, YCbCr limited range");
  CHECK_EQ(colours(card_of("rk3568"), ext::kBt601), "ITU-R BT.709 YCbCr, YCbCr limited range");
  CHECK_EQ(colours(card_of("imx6"), ext::kBt2020), "ITU-R BT.709 YCbCr, YCbCr limited range");
  CHECK_EQ(colours(card_of("pi4"), ext::kBt2020), "ITU-R BT.2020 YCbCr, YCbCr full range");
  ext::CardCaps unknown = card_of("rk3399");
  unknown.driver = "zynqmp-dpsub";
  CHECK_EQ(colours(unknown, ext::kBt709), ", YCbCr limited range");
  CHECK_HAS(planned(unknown, hd()), "colours would be wrong");
  unknown.encoding =
      parse_board("[board]\nversion = 1\n[link]\nyuv-matrix = bt709\n", "").plane_encoding;
  CHECK_EQ(planned(unknown, hd()), "black 1 video 2 ");
}

LVDS_TEST(a_source_starts_and_ends_where_the_driver_can) {
  const auto odd = [](PlaneRequest& r) { r.crop = {61, 41, 1801, 1001}; };
  PlaneRequest request = hd(odd);
  CHECK(plan_planes(card_of("pi4"), request).plans.at(0).video.from ==
        ext::Box{61, 41, 1801, 1001});
  CHECK_HAS(planned(card_of("am62"), request), "odd row or column");
  request.exact = false;
  CHECK(plan_planes(card_of("am62"), request).plans.at(0).video.from ==
        ext::Box{62, 42, 1800, 1000});
  // With no scaler, the place on the panel shrinks with the source.
  request.crop = {3, 1, 101, 51};
  request.target = {10, 10, 101, 51};
  const ext::Placing video = plan_planes(card_of("imx6"), request).plans.at(0).video;
  CHECK(video.from == ext::Box{8, 2, 96, 50} && video.to == ext::Box{10, 10, 96, 50});
}

LVDS_TEST(nxps_kernel_is_told_from_the_ipu_by_its_one_plane) {
  ext::CardCaps card = card_of("imx6");
  CHECK_EQ(ext::facts_of(card).pitch_pixels, 8);
  card.planes.resize(1);
  CHECK_EQ(ext::facts_of(card).pitch_pixels, 16);
}

LVDS_TEST(the_gamma_table_has_the_light_that_opc_takes_from_the_lamp) {
  const std::vector<uint16_t> table =
      gamma_table({.levels = LevelGoal{.light_gain = 2}}, GreyCurve({}, 8), {}, 1024);
  for (int i = 0; i < 1024; ++i) {
    CHECK_NEAR(std::pow(table[i] / 65535.0, 2.2), std::min(1.0, 2 * std::pow(i / 1023.0, 2.2)),
               1e-4);
  }
}

LVDS_TEST(the_matrix_is_the_balance_of_videobalance) {
  CHECK(!balance_matrix({}, {.brightness = 0.5}));
  // With no saturation each colour is BT.709's luma, and contrast multiplies that.
  const auto grey =
      balance_matrix({}, {.contrast = 0.5, .saturation = 0}).value_or(std::array<double, 9>{});
  const std::array luma{0.2126, 0.7152, 0.0722};
  for (size_t i = 0; i < 9; ++i) CHECK_NEAR(grey[i], luma[i % 3] / 2, 2e-4);
  // Half a turn of the hue mirrors each colour about its luma.
  const auto turned = balance_matrix({}, {.hue = 1}).value_or(std::array<double, 9>{});
  for (size_t i = 0; i < 9; ++i)
    CHECK_NEAR(turned[i], 2 * luma[i % 3] - (i % 4 == 0 ? 1 : 0), 2e-4);
}

}  // namespace
}  // namespace lvds::test
