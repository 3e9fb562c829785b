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

// Replaces each index by its entry, four at a time. Plain loads are twice as fast as x86's gathers,
// and all that NEON has.
template <int IndexShift>
HWY_INLINE void look_up(const int16_t* table, int16_t* row, size_t count) {
#pragma GCC unroll 4
  for (size_t x = 0; x < count; x += 4) {
    uint64_t four = 0;
    std::memcpy(&four, row + x, sizeof four);
    const auto entry = [&](int at) {
      return uint64_t{static_cast<uint16_t>(table[static_cast<uint16_t>(four >> at) >> IndexShift])}
             << at;
    };
    four = entry(0) | entry(16) | entry(32) | entry(48);
    asm("" : "+r"(four));  // keeps the compiler from making gathers of it
    std::memcpy(row + x, &four, sizeof four);
  }
}

void ApplyCurve(int16_t* row, size_t count, const int16_t* table) { look_up<2>(table, row, count); }

bool ApplyBoost(int16_t* row, int16_t* reached, size_t count, const BoostRule& rule) {
  const I16 full = set16(rule.full);
  const I16 response = set16(rule.response);
  const I16 noise = set16(rule.noise);
  alignas(64) std::array<int16_t, 512> boosts;
  bool any = false;
  for (size_t start = 0; start < count; start += boosts.size()) {
    const size_t size = std::min(boosts.size(), (count - start + kShorts - 1) / kShorts * kShorts);
    I16 widest = hn::Zero(i16);
    for (size_t x = 0; x < size; x += kShorts) {
      const I16 to = hn::Load(i16, row + start + x);
      const I16 from = hn::Load(i16, reached + start + x);
      hwy::Prefetch(reached + start + x + boosts.size());
      widest = hn::Max(widest, hn::Abs(hn::Sub(to, from)));
      hn::Store(hn::OrAnd(hn::ShiftRight<6>(to), hn::ShiftLeft<2>(from), set16(0xFF00)), i16,
                &boosts[x]);
    }
    if (hn::AllFalse(i16, hn::Gt(widest, noise))) {
      std::copy_n(row + start, size, reached + start);
      continue;
    }
    any = true;
    look_up<0>(rule.table, boosts.data(), size);
    for (size_t x = 0; x < size; x += kShorts) {
      const I16 to = hn::Load(i16, row + start + x);
      const I16 from = hn::Load(i16, reached + start + x);
      const auto moves = hn::Gt(hn::Abs(hn::Sub(to, from)), noise);
      const I16 boost = hn::IfThenElseZero(moves, hn::Load(i16, &boosts[x]));
      const I16 wanted = hn::Add(to, boost);
      const I16 sent = clamp16(wanted, full);
      hn::Store(sent, i16, row + start + x);
      // The cell arrives, but for the part of the boost that is beyond black or white.
      const I16 short_by = hn::MulFixedPoint15(hn::Sub(wanted, sent), response);
      hn::Store(clamp16(hn::Sub(to, short_by), full), i16, reached + start + x);
    }
  }
  return any;
}

bool Settle(const int16_t* row, int16_t* reached, size_t count, const BoostRule& rule) {
  const I16 remaining = set16(32767 - rule.response);
  const I16 noise = set16(rule.noise);
  I16 any = hn::Zero(i16);
  for (size_t x = 0; x < count; x += kShorts) {
    const I16 to = hn::Load(i16, row + x);
    const I16 gap = hn::MulFixedPoint15(hn::Sub(hn::Load(i16, reached + x), to), remaining);
    const I16 left = hn::IfThenElseZero(hn::Gt(hn::Abs(gap), noise), gap);
    hn::Store(hn::Add(to, left), i16, reached + x);
    any = hn::Or(any, left);
  }
  return !hn::AllTrue(i16, hn::Eq(any, hn::Zero(i16)));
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
HWY_EXPORT(Settle);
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

bool settle(const int16_t* row, int16_t* reached, size_t count, const BoostRule& rule) {
  return HWY_DYNAMIC_DISPATCH(Settle)(row, reached, count, rule);
}

void planes_to_pixels(const Planes& planes, size_t count, PixelDepth depth,
                      const Thresholds& thresholds, uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(PlanesToPixels)(planes, count, depth, thresholds, pixels);
}

}  // namespace lvds
#endif
