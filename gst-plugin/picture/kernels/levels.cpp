// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/kernels/levels.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/levels.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.

#include "simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// The work on a vector is one chain of steps, and an in-order core waits for each. With several
// vectors made before any is stored, the compiler can weave their chains. Rows have room for that.
constexpr size_t kChains = !LVDS_NEON ? 1 : HWY_ARCH_ARM_A64 ? 4 : 2;

template <size_t Step, size_t Chains, typename Make, typename Keep>
HWY_INLINE void make_then_keep(size_t x, const Make& make, const Keep& keep) {
  const auto made = make(x);
  if constexpr (Chains > 1) make_then_keep<Step, Chains - 1>(x + Step, make, keep);
  keep(made, x);
}

template <size_t Step, typename Make, typename Keep>
HWY_INLINE void in_chains(size_t count, const Make& make, const Keep& keep) {
  for (size_t x = 0; x < count; x += kChains * Step) make_then_keep<Step, kChains>(x, make, keep);
}

void ApplyGain(int16_t* row, size_t count, double gain, int full) {
  // The gain is split into a shift and a factor under 1. Clipping first keeps the shift in range.
  int shift = 0;
  const double fraction = std::frexp(std::max(gain, 0.5), &shift) * std::min(1.0, gain * 2);
  const I16 clip = set16(gain > 1 ? static_cast<int>(std::ceil(full / gain)) : full);
  const I16 factor = set16(std::min(32767, static_cast<int>(std::ceil(fraction * 32768))));
  const I16 white = set16(full);
  const auto gained = [&](size_t x) HWY_ATTR {
    const I16 raised = hn::ShiftLeftSame(hn::Min(hn::Load(i16, row + x), clip), shift);
    return hn::Min(hn::MulFixedPoint15(raised, factor), white);
  };
  in_chains<kShorts>(count, gained,
                     [&](I16 level, size_t x) HWY_ATTR { hn::Store(level, i16, row + x); });
}

// Replaces each index by its entry, four at a time. Plain loads are twice as fast as x86's gathers,
// and all that NEON has.
template <int IndexShift>
HWY_INLINE void look_up(const int16_t* table, int16_t* row, size_t count) {
#pragma GCC unroll 8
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

// A vector of levels to send, and where their cells will get to.
struct Boosted {
  HWY_INLINE void store(int16_t* row, int16_t* reached) const {
    hn::Store(sent, i16, row);
    hn::Store(arrived, i16, reached);
  }

  I16 sent;
  I16 arrived;
};

struct Booster {
  explicit Booster(const BoostRule& rule)
      : full(set16(rule.full)), response(set16(rule.response)), noise(set16(rule.noise)) {}

  [[nodiscard]] HWY_INLINE Boosted add(I16 to, I16 distance, I16 boost) const {
    const I16 wanted = hn::Add(to, hn::IfThenElseZero(hn::Gt(distance, noise), boost));
    const I16 sent = clamp16(wanted, full);
    // The cell arrives, but for the part of the boost that is beyond black or white.
    const I16 short_by = hn::MulFixedPoint15(hn::Sub(wanted, sent), response);
    return {sent, clamp16(hn::Sub(to, short_by), full)};
  }
  [[nodiscard]] HWY_INLINE bool moves(I16 distance) const {
    return !hn::AllFalse(i16, hn::Gt(distance, noise));
  }

  I16 full;
  I16 response;
  I16 noise;
};

constexpr size_t kBoostChunk = 512;

bool boost_by_slope(int16_t* row, int16_t* reached, size_t count, const BoostRule& rule) {
  const Booster booster(rule);
  const I16 slope = set16(rule.slope);
  I16 widest = hn::Zero(i16);
  const auto boosted = [&](size_t x) HWY_ATTR {
    const I16 to = hn::Load(i16, row + x);
    const I16 step = hn::Sub(to, hn::Load(i16, reached + x));
    widest = hn::Max(widest, hn::Abs(step));
    return booster.add(to, hn::Abs(step), hn::MulFixedPoint15(step, slope));
  };
  in_chains<kShorts>(count, boosted, [&](const Boosted& made, size_t x) HWY_ATTR {
    made.store(row + x, reached + x);
    hwy::Prefetch(reached + x + 2 * kBoostChunk);
  });
  return booster.moves(widest);
}

bool ApplyBoost(int16_t* row, int16_t* reached, size_t count, const BoostRule& rule) {
  if (rule.table == nullptr) return boost_by_slope(row, reached, count, rule);
  const Booster booster(rule);
  alignas(64) std::array<int16_t, kBoostChunk> boosts;
  bool any = false;
  for (size_t start = 0; start < count;
       start += kBoostChunk, row += kBoostChunk, reached += kBoostChunk) {
    const size_t size = std::min(kBoostChunk, (count - start + kShorts - 1) / kShorts * kShorts);
    I16 widest = hn::Zero(i16);
    for (size_t x = 0; x < size; x += kShorts) {
      const I16 to = hn::Load(i16, row + x);
      const I16 from = hn::Load(i16, reached + x);
      hwy::Prefetch(reached + x + kBoostChunk);
      widest = hn::Max(widest, hn::Abs(hn::Sub(to, from)));
      hn::Store(hn::OrAnd(hn::ShiftRight<6>(to), hn::ShiftLeft<2>(from), set16(0xFF00)), i16,
                &boosts[x]);
    }
    if (!booster.moves(widest)) {
      std::copy_n(row, size, reached);
      continue;
    }
    any = true;
    look_up<0>(rule.table, boosts.data(), size);
    for (size_t x = 0; x < size; x += kShorts) {
      const I16 to = hn::Load(i16, row + x);
      const I16 distance = hn::Abs(hn::Sub(to, hn::Load(i16, reached + x)));
      booster.add(to, distance, hn::Load(i16, &boosts[x])).store(row + x, reached + x);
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

// Each level goes to the top of its field.
template <int Bits>
HWY_INLINE void store_levels(U16 red, U16 green, U16 blue, uint32_t* pixels) {
  constexpr int kField = Bits == 10 ? 10 : 8;
  constexpr int kUp = kField - Bits;
  const U16 low = hn::Or(hn::ShiftLeft<kField + kUp>(green), hn::ShiftLeft<kUp>(blue));
  U16 high = hn::ShiftLeft<2 * kField + kUp - 16>(red);
  if constexpr (Bits == 10) high = hn::Or(high, hn::ShiftRight<16 - kField>(green));
  hn::StoreInterleaved2(low, high, u16, reinterpret_cast<uint16_t*>(pixels));
}

template <int Bits, bool FiveBitRedBlue = false>
void round_row(const Planes& planes, size_t count, const Thresholds& thresholds, uint32_t* pixels) {
  const Planes in = planes;
  const I16 threshold = hn::LoadDup128(i16, thresholds.data());
  const auto level = [&](size_t c, size_t x) HWY_ATTR {
    I16 value = hn::Load(i16, in[c] + x);
    const bool five = FiveBitRedBlue && c != 1;
    if (five) value = hn::MulFixedPoint15(value, set16(32768 * 31 / 63 + 1));
    const U16 whole = hn::ShiftRight<kWorkBits - Bits>(hn::BitCast(u16, hn::Add(value, threshold)));
    return five ? hn::ShiftLeft<1>(whole) : whole;
  };
  in_chains<kShorts>(
      count,
      [&](size_t x) HWY_ATTR {
        return std::array{level(0, x), level(1, x), level(2, x)};
      },
      [&](const std::array<U16, 3>& rgb, size_t x)
          HWY_ATTR { store_levels<Bits>(rgb[0], rgb[1], rgb[2], pixels + x); });
}

void PlanesToPixels(const Planes& planes, size_t count, PixelDepth depth,
                    const Thresholds& thresholds, uint32_t* pixels) {
  const auto round = depth.five_bit_red_blue ? round_row<6, true>
                     : depth.bits == 6       ? round_row<6>
                     : depth.bits == 8       ? round_row<8>
                                             : round_row<10>;
  round(planes, count, thresholds, pixels);
}

template <int Bits>
void levels_to_bytes(const int16_t* levels, size_t count, const Thresholds& thresholds,
                     uint8_t* HWY_RESTRICT bytes) {
  const I16 threshold = hn::LoadDup128(i16, thresholds.data());

  for (size_t line = 0; line < count; line += kLine, bytes += kLine) {
    make_then_keep<kBytes, kLine / kBytes>(
        0,
        [&](size_t /*x*/) HWY_ATTR {
          const auto [first, second] = load_two(levels);
#if LVDS_NEON && HWY_ARCH_ARM_A64
          if constexpr (Bits == 6) {
            const int8x16_t six =
                vaddhn_high_s16(vaddhn_s16(first.raw, threshold.raw), second.raw, threshold.raw);
            return hn::ShiftLeft<2>(U8(vreinterpretq_u8_s8(six)));
          }
#endif
          const U8 eight =
              byte_of<kWorkBits - 8>(hn::Add(first, threshold), hn::Add(second, threshold));
          return Bits == 8 ? eight : hn::And(eight, hn::Set(u8, 0xFC));
        },
        [&](U8 made, size_t x) HWY_ATTR { hn::StoreU(made, u8, bytes + x); });
  }
}

void LevelsToBytes(const int16_t* levels, size_t count, int bits, const Thresholds& thresholds,
                   uint8_t* bytes) {
  (bits == 6 ? levels_to_bytes<6> : levels_to_bytes<8>)(levels, count, thresholds, bytes);
}

template <bool Top>
void deep_bytes(const Planes& planes, size_t count, const Thresholds& thresholds, BytePlanes out,
                uint8_t* HWY_RESTRICT pairs) {
  const I16 threshold = hn::LoadDup128(i16, thresholds.data());
  std::array<const int16_t*, 3> in{planes[0], planes[1], planes[2]};
#pragma GCC unroll 8
  for (size_t x = 0; x < count; x += kBytes) {
    const std::array levels{load_two(in[0]), load_two(in[1]), load_two(in[2])};
    // Both bytes of each colour. The second has the pair where `pairs` wants it.
    const auto part = [&](size_t c, auto place) HWY_ATTR {
      const I16 first = hn::Add(levels[c].first, threshold);
      const I16 second = hn::Add(levels[c].second, threshold);
      const U8 byte = byte_of<(Top ? 6 : 4)>(first, second);
      constexpr int kDown = (Top ? 4 : 12) - place();
      U8 pair = byte_of<std::clamp(kDown, 0, 8)>(first, second);
      if constexpr (kDown < 0) pair = hn::ShiftLeft<-kDown>(pair);
      if constexpr (kDown > 8) pair = hn::ShiftRight<kDown - 8>(pair);
      return std::array{byte, pair};
    };
    const auto red = part(0, std::integral_constant<int, 4>());
    const auto green = part(1, std::integral_constant<int, 6>());
    const auto blue = part(2, std::integral_constant<int, 0>());
    hn::StoreU(red[0], u8, out[0] + x);
    hn::StoreU(green[0], u8, out[1] + x);
    hn::StoreU(blue[0], u8, out[2] + x);
    hn::StoreU(with_bits(with_bits(blue[1], red[1], 0x30), green[1], 0xC0), u8, pairs + x);
  }
}

void PlanesToDeepBytes(const Planes& planes, size_t count, Split split,
                       const Thresholds& thresholds, const BytePlanes& bytes, uint8_t* pairs) {
  (split == Split::TopByte ? deep_bytes<true> : deep_bytes<false>)(planes, count, thresholds, bytes,
                                                                   pairs);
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
HWY_EXPORT(LevelsToBytes);
HWY_EXPORT(PlanesToDeepBytes);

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

void planes_to_deep_bytes(const Planes& planes, size_t count, Split split,
                          const Thresholds& thresholds, const BytePlanes& bytes, uint8_t* pairs) {
  HWY_DYNAMIC_DISPATCH(PlanesToDeepBytes)(planes, count, split, thresholds, bytes, pairs);
}

void planes_to_pixels(const Planes& planes, size_t count, PixelDepth depth,
                      const Thresholds& thresholds, uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(PlanesToPixels)(planes, count, depth, thresholds, pixels);
}

void planes_to_bytes(const Planes& planes, size_t count, int bits, const Thresholds& thresholds,
                     const BytePlanes& bytes) {
  for (size_t c = 0; c < 3; ++c) {
    HWY_DYNAMIC_DISPATCH(LevelsToBytes)(planes[c], count, bits, thresholds, bytes[c]);
  }
}

}  // namespace lvds
#endif
