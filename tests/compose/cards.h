// What the planes of seven SoCs can do, as read from Linux 7.3's drivers. None of this has run.
// Formats that no video comes in are left out, and so are cursors.
#pragma once

#include <sstream>

#include "ext/planes.h"

namespace lvds::test {

inline constexpr const char* kBt601 = "ITU-R BT.601 YCbCr";
inline constexpr const char* kBt709 = "ITU-R BT.709 YCbCr";
inline constexpr const char* kLimited = "YCbCr limited range";
inline constexpr const char* kFull = "YCbCr full range";
inline constexpr uint64_t kSand128 = 0x0700000000000004;
inline constexpr uint64_t kAfbc = 0x0800000000000041;

inline std::vector<ext::PlaneFormat> formats(const std::string& names, uint64_t modifier = 0) {
  std::vector<ext::PlaneFormat> list;
  std::istringstream words(names);
  for (std::string name; words >> name;) list.push_back({ext::fourcc(name.c_str()), modifier});
  return list;
}

inline ext::CardCaps raspberry_pi_4() {
  ext::PlaneCaps primary{
      1,
      true,
      formats("XR24 AR24 XB24 RG16 RG24 BG24 YU16 YU24 YU12 YV12 NV12 NV21 NV16 NV61 XR30"),
      ext::kTurn0 | ext::kTurn180 | ext::kReflectX | ext::kReflectY,
      0,
      0,
      true,
      {kBt601, kBt709, "ITU-R BT.2020 YCbCr"},
      {kLimited, kFull}};
  for (const ext::PlaneFormat& tiled : formats("NV12 NV21 P030", kSand128))
    primary.formats.push_back(tiled);
  ext::CardCaps card{.driver = "vc4", .planes = {primary}};  // only the older HVS has colour tables
  for (uint32_t id = 2; id < 6; ++id) {
    card.planes.push_back(primary);
    std::tie(card.planes.back().id, card.planes.back().primary, card.planes.back().lowest,
             card.planes.back().highest) = std::tuple{id, false, 1, 17};
  }
  return card;
}

inline ext::CardCaps rk3399() {
  const auto full = formats("XR24 AR24 XB24 RG24 BG24 RG16 NV12 NV21 NV16 NV61 NV24 NV15");
  const unsigned flips = ext::kTurn0 | ext::kReflectX | ext::kReflectY;
  return {.driver = "rockchip",
          .planes = {{1, true, full, flips},
                     {2, false, full, flips, 2, 2},
                     {3, false, formats("XR24 AR24 XB24 RG24 BG24 RG16"),
                      ext::kTurn0 | ext::kReflectY, 3, 3}},
          .gamma_size = 1024};
}

// With one display, Smart0 is its primary plane and the other windows are overlays.
inline ext::CardCaps rk3568() {
  const auto smart = formats("XR24 AR24 XB24 RG24 BG24 RG16");
  const auto esmart = formats("XR24 AR24 XB24 RG24 BG24 RG16 NV12 NV21 NV15 NV16 NV61 NV24 YVYU");
  const unsigned flip = ext::kTurn0 | ext::kReflectY;
  return {.driver = "rockchip",
          .planes = {{1, true, smart, flip, 0, 5, true},
                     {2, false, smart, flip, 0, 5, true},
                     {3, false, esmart, flip, 0, 5, true},
                     {4, false, esmart, flip, 0, 5, true},
                     {5, false, formats("XR30 XR24 AR24 XB24 RG16 YUYV", kAfbc),
                      flip | ext::kTurn90 | ext::kTurn270 | ext::kReflectX, 0, 5, true}},
          .gamma_size = 1024};
}

// The mixer of an A64 that feeds its panel: one VI layer, which starts at the bottom, and three UI
// layers.
inline ext::CardCaps allwinner_de2() {
  const auto ui = formats("XR24 AR24 XB24 RG24 BG24 RG16");
  return {
      .driver = "sun4i-drm",
      .planes = {
          {2, true, ui, ext::kTurn0, 0, 3, true},
          {1,
           false,
           formats("XR24 XB24 RG24 BG24 RG16 NV12 NV21 NV16 NV61 UYVY YUYV YVYU YU12 YV12 YU16"),
           ext::kTurn0,
           0,
           3,
           true,
           {kBt601, kBt709},
           {kLimited, kFull}},
          {3, false, ui, ext::kTurn0, 0, 3, true},
          {4, false, ui, ext::kTurn0, 0, 3, true}}};
}

inline ext::CardCaps imx6() {
  const auto all = formats("XR24 AR24 XB24 RG16 UYVY YUYV YVYU YU12 YV12 YU16 YU24 NV12 NV16");
  return {.driver = "imx-drm",
          .planes = {{1, true, all, ext::kTurn0, 1, 1, true, {kBt601, kBt709}, {kLimited}},
                     {2, false, all, ext::kTurn0, 0, 2, true, {kBt601, kBt709}, {kLimited}}}};
}

inline ext::CardCaps imx8mp() {
  return {.driver = "imx-lcdif",
          .planes = {{1,
                      true,
                      formats("RG16 RG24 XB24 XR24 YUYV YVYU UYVY"),
                      ext::kTurn0,
                      0,
                      0,
                      false,
                      {kBt601, kBt709},
                      {kLimited, kFull}}}};
}

// Its primary plane is the one without a scaler.
inline ext::CardCaps am62() {
  const auto all = formats("XR24 AR24 XB24 RG16 RG24 BG24 XR30 YUYV UYVY NV12");
  return {.driver = "tidss",
          .planes = {{1, true, all, ext::kTurn0, 0, 1, true, {kBt601, kBt709}, {kLimited, kFull}},
                     {2, false, all, ext::kTurn0, 0, 1, true, {kBt601, kBt709}, {kLimited, kFull}}},
          .gamma_size = 256,
          .ctm = true};
}

}  // namespace lvds::test
