// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/drivers.h"

#include <algorithm>

namespace lvds::ext {
namespace {

struct Row {
  const char* driver;
  DriverFacts facts;
  bool (*applies)(const CardCaps&) = nullptr;  // where two drivers have one name
};

bool has_zpos(const CardCaps& card) {
  return std::ranges::any_of(card.planes, &PlaneCaps::has_zpos);
}
bool has_one_plane(const CardCaps& card) { return card.whole_screen && card.planes.size() == 1; }

// The first row that applies counts. docs/socs.md says which have run, and which are only read from
// a driver's source. Rockchip's own kernel has mainline's name, so its rows cover both.
constexpr std::array kRows{
    Row{"vc4", {.name = "vc4", .has_scaler = true, .source_step = 0, .flips_primary = true}},
    Row{"rockchip",
        {.name = "Rockchip's VOP2",
         .has_scaler = true,
         .most_smaller = 8,
         .most_larger = 8,
         .encoding = kBt709,
         .flips_primary = true,
         .one_buffer = true,
         .crops_nv15 = false,
         .slow_gamma = true,
         .keeps_gamma = true},
        has_zpos},
    Row{"rockchip",
        {.name = "Rockchip's VOP",
         .has_scaler = true,
         .most_smaller = 8,
         .most_larger = 8,
         .encoding = kBt601,
         .flips_primary = true,
         .flips_yuv_upright = false,
         .slow_gamma = true,
         .keeps_gamma = true}},
    Row{"sun4i-drm",
        {.name = "sun4i-drm",
         .has_scaler = true,
         .most_smaller = 16,
         .source_step = 0,
         .flips_primary = true,
         .straight_alpha = true}},
    Row{"tidss", {.name = "tidss", .has_scaler = true, .most_larger = 16, .flips_primary = true}},
    // NXP's own kernel. A new pitch needs a mode set, so the sink's buffers are padded as G2D's
    // are.
    Row{"imx-drm",
        {.name = "NXP's LCDIFv3", .has_scaler = false, .pitch_pixels = 16},
        has_one_plane},
    Row{"imx-drm",
        {.name = "the i.MX IPU",
         .has_scaler = false,
         .source_step = 8,
         .pitch_pixels = 8,
         .one_buffer = true}},
    Row{"imx-lcdif", {.name = "imx-lcdif", .has_scaler = false, .keeps_format = true}},
    Row{"mxsfb-drm", {.name = "mxsfb-drm", .has_scaler = false, .keeps_format = true}},
    Row{"pl111", {.name = "pl111", .has_scaler = false}},
    Row{"vkms", {.name = "vkms", .has_scaler = false, .source_step = 0, .flips_primary = true}},
};

}  // namespace

const DriverFacts& facts_of(const CardCaps& card) {
  static constexpr DriverFacts kUnknown;
  const auto* found = std::ranges::find_if(kRows, [&](const Row& row) {
    return card.driver == row.driver && (row.applies == nullptr || row.applies(card));
  });
  return found == kRows.end() ? kUnknown : found->facts;
}

}  // namespace lvds::ext
