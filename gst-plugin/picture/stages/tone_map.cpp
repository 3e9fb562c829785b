// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/tone_map.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/stages/tone_map.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// By Newton's method, to 1 part in 100,000: 32-bit NEON has no exact division.
HWY_INLINE F32 reciprocal(F32 value) {
  F32 guess = hn::BitCast(f32, hn::Sub(hn::Set(i32, 0x7EF311C7), hn::BitCast(i32, value)));
  for (int i = 0; i < 2; ++i) {
    guess = hn::Mul(guess, hn::Sub(hn::Set(f32, 2), hn::Mul(value, guess)));
  }
  return guess;
}

// Light under the knee is kept. Above it, an extended Reinhard curve meets white at the peak. All
// three channels get the factor of the brightest, which keeps hue and saturation.
void MapTones(const ToneMap& map, const Planes& planes, size_t count) {
  constexpr float kKnee = 0.5F;
  const F32 knee = hn::Set(f32, kKnee);
  const F32 one = hn::Set(f32, 1);
  const float reach = (map.peak - kKnee) / (1 - kKnee);
  const F32 bend = hn::Set(f32, 1 / (reach * reach));
  const std::array<float, 9> mix = map.primaries;
  const bool compress = map.peak > 1;
  for (size_t x = 0; x < count; x += kWords) {
    const auto light = [&](size_t c) HWY_ATTR {
      const I32 level = hn::PromoteTo(i32, hn::LoadU(half_i16, planes[c] + x));
      return hn::GatherIndex(f32, map.to_light.data(), hn::ShiftRight<2>(level));
    };
    const F32 r = light(0);
    const F32 g = light(1);
    const F32 b = light(2);
    const auto mixed = [&](size_t c) HWY_ATTR {
      const F32 two =
          hn::Add(hn::Mul(r, hn::Set(f32, mix[3 * c])), hn::Mul(g, hn::Set(f32, mix[3 * c + 1])));
      return hn::Add(two, hn::Mul(b, hn::Set(f32, mix[3 * c + 2])));
    };
    const F32 red = mixed(0);
    const F32 green = mixed(1);
    const F32 blue = mixed(2);
    F32 factor = one;
    if (compress) {
      const F32 brightest = hn::Max(hn::Max(red, green), hn::Max(blue, knee));
      const F32 over = hn::Mul(hn::Sub(brightest, knee), hn::Set(f32, 1 / (1 - kKnee)));
      const F32 bent =
          hn::Mul(hn::Mul(over, hn::Add(one, hn::Mul(over, bend))), reciprocal(hn::Add(one, over)));
      const F32 shown = hn::Add(knee, hn::Mul(hn::Min(bent, one), hn::Sub(one, knee)));
      factor = hn::Mul(shown, reciprocal(brightest));
    }
    const auto store = [&](F32 value, size_t c) HWY_ATTR {
      const F32 shown =
          hn::Min(hn::Max(hn::Mul(value, factor), hn::Set(f32, ToneMap::kDarkest)), one);
      const I32 bits =
          hn::Sub(hn::BitCast(i32, shown),
                  hn::Set(i32, ToneMap::kDarkestBits - (1 << ToneMap::kIndexShift) / 2));
      const I32 level =
          hn::GatherIndex(i32, map.to_level.data(), hn::ShiftRight<ToneMap::kIndexShift>(bits));
      hn::StoreU(hn::DemoteTo(half_i16, level), half_i16, planes[c] + x);
    };
    store(red, 0);
    store(green, 1);
    store(blue, 2);
  }
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(MapTones);

namespace {

constexpr double kReferenceWhiteNits = 203;  // ITU-R BT.2408
constexpr double kHlgPeakNits = 1000;

// SMPTE ST 2084
double pq_nits(double signal) {
  const double power = std::pow(signal, 1 / 78.84375);
  const double ratio = std::max(power - 0.8359375, 0.0) / (18.8515625 - 18.6875 * power);
  return 10000 * std::pow(ratio, 1 / 0.1593017578125);
}

// ITU-R BT.2100, with the system gamma of 1.2 applied to each channel.
double hlg_nits(double signal) {
  const double scene = signal <= 0.5
                           ? signal * signal / 3
                           : (std::exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
  return kHlgPeakNits * std::pow(scene, 1.2);
}

double light_of(Transfer transfer, double signal, double gamma) {
  if (transfer == Transfer::Sdr) return std::pow(signal, gamma);
  return (transfer == Transfer::Pq ? pq_nits(signal) : hlg_nits(signal)) / kReferenceWhiteNits;
}

}  // namespace

ToneMap::ToneMap(const ColourSpace& colour, int full, const std::optional<ColourMap>& map)
    : to_level{0} {
  const double gamma = map.value_or(ColourMap{}).gamma;
  for (int level = 0; level < 1 << kWorkBits; level += 4) {
    const double signal = std::min(1.0, static_cast<double>(level) / full);
    to_light.push_back(static_cast<float>(light_of(colour.transfer, signal, gamma)));
  }
  for (float light = 0; light < 1;) {
    light =
        std::bit_cast<float>(kDarkestBits + static_cast<int32_t>(to_level.size() << kIndexShift));
    to_level.push_back(static_cast<int32_t>(std::lround(full * std::pow(light, 1 / gamma))));
  }
  if (map) {
    primaries = map->mix;
  } else if (colour.bt2020_primaries) {  // ITU-R BT.2407
    primaries = {1.6605F,  -0.5876F, -0.0729F, -0.1246F, 1.1329F,
                 -0.0083F, -0.0182F, -0.1006F, 1.1188F};
  }
  if (colour.transfer != Transfer::Sdr) {
    const double nits = colour.transfer == Transfer::Pq ? colour.peak_nits : kHlgPeakNits;
    peak = static_cast<float>(std::max(1.0, nits / kReferenceWhiteNits));
  }
}

void ToneMap::apply(const Planes& planes, size_t count) const {
  HWY_DYNAMIC_DISPATCH(MapTones)(*this, planes, count);
}

}  // namespace lvds
#endif
