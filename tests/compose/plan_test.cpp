// The plane planner on the capabilities of real SoCs, and the display's colour tables.
#include "compose/display_tables.h"
#include "compose/plane_plan.h"
#include "tests/compose/cards.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr Rect kPanel{0, 0, 1366, 768};

PlaneRequest hd(const std::function<void(PlaneRequest&)>& change = [](PlaneRequest&) {}) {
  PlaneRequest request{
      {ext::fourcc("NV12")}, 1920, {0, 0, 1920, 1080}, {}, kPanel, kPanel, kBt709, kLimited};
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
  const auto sd = [](PlaneRequest& r) { r.encoding = kBt601; };
  const auto both = [](auto first, auto second) {
    return hd([&](PlaneRequest& r) { first(r), second(r); });
  };
  const auto rgb = [](PlaneRequest& r) {
    r = {{ext::fourcc("XR24")}, 4 * 1366, kPanel, {}, kPanel, kPanel};
  };
  const auto sand = [](PlaneRequest& r) { r.format.modifier = kSand128; };
  const auto tiny = [](PlaneRequest& r) { r.target = {0, 0, 192, 108}; };
  const auto right = [](PlaneRequest& r) { r.turn = {.transpose = true, .flip_x = true}; };
  const std::vector<std::tuple<const char*, ext::CardCaps, PlaneRequest, const char*>> cases{
      {"Pi 4", raspberry_pi_4(), hd(), "black 1@0 video 2@1 "},
      {"Pi 4, subtitles", raspberry_pi_4(), hd(with_text), "black 1@0 video 2@1 text 3@2 "},
      {"Pi 4, HEVC", raspberry_pi_4(), hd(sand), "black 1@0 video 2@1 "},
      {"Pi 4, portrait", raspberry_pi_4(), hd(right), "No plane can turn"},
      {"RK3399, SD", rk3399(), both(sd, with_text), "black 1 video 2 text 3 "},
      {"RK3399, HD", rk3399(), hd(), "or to ITU-R BT.601"},
      {"RK3399, a tenth", rk3399(), both(sd, tiny), "cannot scale 1920x1080 to 192x108"},
      {"RK3568", rk3568(), hd(with_text), "black 1@0 video 3@1 text 2@2 "},
      {"RK3568, SD", rk3568(), hd(sd), "or to ITU-R BT.709"},
      {"RK3568, full range", rk3568(), hd([](PlaneRequest& r) { r.range = kFull; }),
       "colours would be wrong"},
      {"RK3568, another SoC's tiles", rk3568(), hd(sand), "No plane takes NV12 with this modifier"},
      {"RK3568, portrait", rk3568(), both(rgb, right), "No plane can turn"},
      {"DE2", allwinner_de2(), hd(with_text), "black 2@0 video 1@1 text 3@2 "},
      {"i.MX6", imx6(), hd(), "Scale it upstream"},
      {"i.MX6, unscaled", imx6(), hd(unscaled), "black 1@1 video 2@2 "},
      {"i.MX6, subtitles", imx6(), both(unscaled, with_text), "video 1@1 text 2@2 "},
      {"i.MX8MP", imx8mp(), hd(unscaled), "No plane takes NV12"},
      {"i.MX8MP, YUYV", imx8mp(),
       both(unscaled, [](PlaneRequest& r) { r.format = {ext::fourcc("YUYV")}; }),
       "cannot change its format"},
      {"i.MX8MP, RGB", imx8mp(), hd(rgb), "video 1 "},
      {"i.MX8MP, padded", imx8mp(), both(rgb, [](PlaneRequest& r) { r.stride += 40; }),
       "or stride"},
      {"i.MX8MP, subtitles", imx8mp(), both(rgb, with_text), "No plane is left"},
      {"AM62", am62(), hd(), "black 1@0 video 2@1 "}};
  for (const auto& [name, card, request, wanted] : cases) {
    context(name);
    CHECK_HAS(planned(card, request), wanted);
  }
}

LVDS_TEST(with_two_planes_either_may_have_the_video) {
  // Only the test commit shows that the first of them cannot scale.
  const PlaneChoice choice = plan_planes(am62(), hd(with_text));
  CHECK_EQ(choice.plans.size(), 2);
  CHECK(choice.plans[0].video.plane == 0 && choice.plans[1].video.plane == 1);
  CHECK(choice.plans[1].text.value_or(ext::Placing{}).zpos > choice.plans[1].video.zpos);
}

LVDS_TEST(a_named_plane_is_the_only_one_for_the_video) {
  ext::CardCaps card = allwinner_de2();
  card.named_plane = true;
  CHECK_HAS(planned(card, hd()), "No plane takes NV12");
  std::swap(card.planes[0], card.planes[1]);
  CHECK_EQ(planned(card, hd()), "black 2@0 video 1@1 ");
}

LVDS_TEST(a_tile_of_a_wall_shows_its_own_part_of_the_frame) {
  // The top right quarter of the wall.
  PlaneRequest tile = hd([](PlaneRequest& r) { r.target = {-1366, 0, 2 * 1366, 2 * 768}; });
  ext::Placing video = plan_planes(raspberry_pi_4(), tile).plans.at(0).video;
  CHECK(video.from == ext::Box{960, 0, 960, 540} && video.to == ext::Box{0, 0, 1366, 768});
  tile.turn = {.flip_x = true, .flip_y = true};
  video = plan_planes(raspberry_pi_4(), tile).plans.at(0).video;
  CHECK(video.from == ext::Box{0, 540, 960, 540} && video.rotation == ext::kTurn180);
  // RK3399 has no half turn, but both reflections.
  tile.encoding = kBt601;
  CHECK_EQ(plan_planes(rk3399(), tile).plans.at(0).video.rotation,
           ext::kTurn0 | ext::kReflectX | ext::kReflectY);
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
