#include "picture/level_kernels.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/level_kernels.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

void ApplyGain(int16_t* row, size_t count, double gain, int full) {
  // The gain is split into a shift and a factor under 1. Clipping first keeps the shift in range.
  int shift = 0;
  const double fraction = std::frexp(std::max(gain, 0.5), &shift) * std::min(1.0, gain * 2);
  const I16 clip = set16(gain > 1 ? static_cast<int>(std::ceil(full / gain)) : full);
  const I16 factor = set16(std::min(32767, static_cast<int>(std::ceil(fraction * 32768))));
  const I16 white = set16(full);
  for (size_t x = 0; x < count; x += kShorts) {
    const I16 raised = hn::ShiftLeftSame(hn::Min(hn::Load(i16, row + x), clip), shift);
    hn::Store(hn::Min(hn::MulFixedPoint15(raised, factor), white), i16, row + x);
  }
}

void ApplyCurve(int16_t* row, size_t count, const int16_t* table) {
  for (size_t x = 0; x < count; x += kShorts) {
    const U16 index = hn::ShiftRight<2>(hn::BitCast(u16, hn::Load(i16, row + x)));
    hn::Store(look_up(table, index), i16, row + x);
  }
}

bool ApplyBoost(int16_t* row, int16_t* reached, size_t count, const BoostRule& rule) {
  const I16 full = set16(rule.full);
  const I16 response = set16(rule.response);
  const I16 noise = set16(rule.noise);
  const int16_t* table = rule.table;
  bool any = false;
  for (size_t x = 0; x < count; x += kShorts) {
    const I16 to = hn::Load(i16, row + x);
    const I16 from = hn::Load(i16, reached + x);
    const auto moves = hn::Gt(hn::Abs(hn::Sub(to, from)), noise);
    if (hn::AllFalse(i16, moves)) {
      hn::Store(to, i16, reached + x);
      continue;
    }
    any = true;
    const I16 index = hn::OrAnd(hn::ShiftRight<6>(to), hn::ShiftLeft<2>(from), set16(0xFF00));
    const I16 boost = hn::IfThenElseZero(moves, look_up(table, hn::BitCast(u16, index)));
    hn::Store(clamp16(hn::Add(to, boost), full), i16, row + x);
    // The cell arrives, unless even black or white could not take it that far in one refresh.
    const I16 lowest = hn::Sub(from, hn::MulFixedPoint15(from, response));
    const I16 highest = hn::Add(from, hn::MulFixedPoint15(hn::Sub(full, from), response));
    hn::Store(hn::IfThenElse(moves, hn::Min(hn::Max(to, lowest), highest), to), i16, reached + x);
  }
  return any;
}

template <int Bits, bool FiveBitRedBlue>
void round_row(const Planes& planes, size_t count, const Thresholds& thresholds, uint32_t* pixels) {
  const Planes in = planes;
  const I16 threshold = hn::LoadDup128(i16, thresholds.data());
  const auto level = [&](size_t c, size_t x) HWY_ATTR {
    I16 value = hn::Load(i16, in[c] + x);
    const bool five = FiveBitRedBlue && c != 1;
    if (five) value = hn::MulFixedPoint15(value, set16(32768 * 31 / 63 + 1));
    const U16 whole = hn::ShiftRight<kWorkBits - Bits>(hn::BitCast(u16, hn::Add(value, threshold)));
    if (five) return hn::ShiftLeft<3>(whole);
    return Bits == 6 ? hn::ShiftLeft<2>(whole) : whole;
  };
  for (size_t x = 0; x < count; x += kShorts) {
    const U16 red = level(0, x);
    const U16 green = level(1, x);
    const U16 low = hn::Or(level(2, x), hn::ShiftLeft < Bits == 10 ? 10 : 8 > (green));
    const U16 high = Bits == 10 ? hn::Or(hn::ShiftRight<6>(green), hn::ShiftLeft<4>(red)) : red;
    hn::StoreInterleaved2(low, high, u16, reinterpret_cast<uint16_t*>(pixels + x));
  }
}

void PlanesToPixels(const Planes& planes, size_t count, PixelDepth depth,
                    const Thresholds& thresholds, uint32_t* pixels) {
  if (depth.bits == 10) return round_row<10, false>(planes, count, thresholds, pixels);
  if (depth.bits == 8) return round_row<8, false>(planes, count, thresholds, pixels);
  if (depth.five_bit_red_blue) return round_row<6, true>(planes, count, thresholds, pixels);
  round_row<6, false>(planes, count, thresholds, pixels);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(ApplyGain);
HWY_EXPORT(ApplyCurve);
HWY_EXPORT(ApplyBoost);
HWY_EXPORT(PlanesToPixels);

void apply_gain(int16_t* row, size_t count, double gain, int full) {
  HWY_DYNAMIC_DISPATCH(ApplyGain)(row, count, gain, full);
}

void apply_curve(int16_t* row, size_t count, const int16_t* table) {
  HWY_DYNAMIC_DISPATCH(ApplyCurve)(row, count, table);
}

bool apply_boost(int16_t* row, int16_t* reached, size_t count, const BoostRule& rule) {
  return HWY_DYNAMIC_DISPATCH(ApplyBoost)(row, reached, count, rule);
}

void planes_to_pixels(const Planes& planes, size_t count, PixelDepth depth,
                      const Thresholds& thresholds, uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(PlanesToPixels)(planes, count, depth, thresholds, pixels);
}

}  // namespace lvds
#endif
