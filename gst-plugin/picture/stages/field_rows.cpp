// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/field_rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/stages/field_rows.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// Samples are worked on at 12 bits.
template <int Bytes>
struct Samples {
  explicit Samples(FieldFormat format)
      : shift(format.shift), up(12 - format.bits), top(set16((1 << format.bits) - 1)) {}

  // What unscaled() lacks. Bytes are added up first, which saves most of their shifts.
  static constexpr int kLift = Bytes == 1 ? 4 : 0;

  HWY_INLINE I16 unscaled(const uint8_t* row, size_t x) const {
    if constexpr (Bytes == 1) {
      return hn::PromoteTo(i16, hn::LoadU(half_u8, row + x));
    } else {
      const U16 words = hn::ShiftRightSame(load_bytes(u16, row + 2 * x), shift);
      return hn::ShiftLeftSame(hn::And(hn::BitCast(i16, words), top), up);
    }
  }
  // An unscaled value at 12 bits, divided by 2^Down.
  template <int Down = 0>
  HWY_INLINE static I16 scaled(I16 value) {
    if constexpr (kLift > Down) return hn::ShiftLeft<kLift - Down>(value);
    if constexpr (kLift < Down) return hn::ShiftRight<Down - kLift>(value);
    return value;
  }
  HWY_INLINE I16 operator()(const uint8_t* row, size_t x) const { return scaled(unscaled(row, x)); }

  // The bits under the sample are those of `like`, so that a still sample keeps them all.
  HWY_INLINE void store(I16 value, const uint8_t* like, uint8_t* row, size_t x) const {
    if constexpr (Bytes == 1) {
      hn::StoreU(hn::DemoteTo(half_u8, hn::ShiftRight<4>(hn::Add(value, set16(8)))), half_u8,
                 row + x);
    } else {
      const I16 whole = hn::ShiftRightSame(hn::Add(value, set16((1 << up) / 2)), up);
      const I16 under = hn::And(load_bytes(i16, like + 2 * x), set16((1 << shift) - 1));
      const I16 word = hn::Or(hn::ShiftLeftSame(clamp16(whole, top), shift), under);
      hn::StoreU(hn::BitCast(u8, word), u8, row + 2 * x);
    }
  }

  int shift;
  int up;
  I16 top;
};

HWY_INLINE I16 distance(I16 a, I16 b) { return hn::Abs(hn::Sub(a, b)); }

HWY_INLINE I16 first_half(U8 bytes) { return hn::PromoteTo(i16, hn::LowerHalf(half_u8, bytes)); }
HWY_INLINE I16 second_half(U8 bytes) { return hn::PromoteTo(i16, hn::UpperHalf(half_u8, bytes)); }

HWY_INLINE I16 towards(I16 from, I16 to, I16 reach) {
  return hn::Add(from, hn::Min(hn::Max(hn::Sub(to, from), hn::Neg(reach)), reach));
}

// By how much five rows go up and down in turn, which a picture hardly ever does by itself.
template <int Bytes>
HWY_INLINE I16 comb_at(const FieldRows& rows, const Samples<Bytes>& at, size_t x) {
  const I16 above = at(rows.above[0], x);
  const I16 below = at(rows.below[0], x);
  const I16 woven = at(rows.woven, x);
  const I16 first = hn::Sub(at(rows.woven_above, x), above);
  const I16 second = hn::Sub(woven, above);
  const I16 third = hn::Sub(woven, below);
  const I16 fourth = hn::Sub(at(rows.woven_below, x), below);
  const I16 least = hn::Min(hn::Min(first, second), hn::Min(third, fourth));
  const I16 most = hn::Max(hn::Max(first, second), hn::Max(third, fourth));
  return hn::Max(hn::Max(least, hn::Neg(most)), hn::Zero(i16));
}

template <int Bytes>
void measure(const FieldRows rows, FieldFormat format, bool history, size_t count,
             int16_t* motion) {
  const Samples<Bytes> at(format);
  for (size_t next = 0; next < count; next += kShorts) {
    const size_t x = std::min(next, count - kShorts);  // the last vector overlaps the one before
    const I16 moved = history
                          ? hn::Add(hn::Add(distance(at(rows.above[0], x), at(rows.old_above, x)),
                                            distance(at(rows.below[0], x), at(rows.old_below, x))),
                                    distance(at(rows.woven, x), at(rows.other_woven, x)))
                          : hn::ShiftLeft<2>(comb_at(rows, at, x));
    hn::StoreU(moved, i16, motion + x);
  }
}

// The same with a history, for twice the samples in a step.
void measure_bytes(const FieldRows rows, size_t count, int16_t* motion) {
  for (size_t next = 0; next < count; next += kBytes) {
    const size_t x = std::min(next, count - kBytes);
    const U8 above = byte_distance(rows.above[0] + x, rows.old_above + x);
    const U8 below = byte_distance(rows.below[0] + x, rows.old_below + x);
    const U8 woven = byte_distance(rows.woven + x, rows.other_woven + x);
    const I16 first = hn::Add(hn::Add(first_half(above), first_half(below)), first_half(woven));
    const I16 second = hn::Add(hn::Add(second_half(above), second_half(below)), second_half(woven));
    hn::StoreU(hn::ShiftLeft<4>(first), i16, motion + x);
    hn::StoreU(hn::ShiftLeft<4>(second), i16, motion + x + kShorts);
  }
}

void MeasureMotion(const FieldRows& rows, FieldFormat format, bool history, size_t count,
                   int16_t* motion) {
  if (format.bytes == 1 && history) return measure_bytes(rows, count, motion);
  (format.bytes == 1 ? measure<1> : measure<2>)(rows, format, history, count, motion);
}

void SpreadMotion(const int16_t* motion, ptrdiff_t step, const int16_t* least, size_t count,
                  int16_t* spread) {
  for (size_t x = 0; x < count; x += kShorts) {
    const auto pair = [&](ptrdiff_t away) HWY_ATTR {
      return hn::SaturatedAdd(hn::LoadU(i16, motion + x - away), hn::LoadU(i16, motion + x + away));
    };
    const I16 near = hn::SaturatedAdd(pair(step), pair(2 * step));
    const I16 far = hn::SaturatedAdd(pair(3 * step), pair(4 * step));
    I16 sum = hn::SaturatedAdd(hn::SaturatedAdd(near, far), hn::LoadU(i16, motion + x));
    if (least != nullptr) sum = hn::Max(sum, hn::LoadU(i16, least + x));
    hn::StoreU(sum, i16, spread + x);
  }
}

// The factors are of 32768. They were fitted to real clips, and are rounded.
template <int Bytes>
void fill(const FieldRows rows, FieldFormat format, const int16_t* motion, Slant slant,
          size_t count, uint8_t* out) {
  using Scale = Samples<Bytes>;
  const Scale at(format);
  const Samples<1> byte_at({});
  const I16 weight = set16(20480);
  const I16 borrowing = set16(750 << Scale::kLift);
  const I16 trend = set16(8800);
  for (size_t next = 0; next < count; next += kShorts) {
    const size_t x = std::min(next, count - kShorts);
    const I16 moved = hn::MulFixedPoint15(hn::LoadU(i16, motion + x), weight);
    const auto from = [&](const uint8_t* row) HWY_ATTR { return at.unscaled(row, x); };
    const I16 woven = from(rows.woven);
    const I16 above = from(rows.above[0]);
    const I16 below = from(rows.below[0]);
    const I16 both = hn::Add(above, below);
    const I16 bend = hn::Sub(both, hn::Add(from(rows.above[1]), from(rows.below[1])));
    const I16 woven_bend =
        hn::Sub(hn::Add(woven, woven), hn::Add(from(rows.woven_above), from(rows.woven_below)));
    I16 in_field = hn::Add(Scale::template scaled<1>(both), Scale::template scaled<4>(bend));
    if (slant.along != nullptr)
      in_field = towards(in_field, byte_at(slant.along, x), byte_at(slant.trust, x));
    const I16 in_space = hn::Add(in_field, hn::MulFixedPoint15(woven_bend, borrowing));
    const auto by_trend = [&]() HWY_ATTR {
      const I16 change = hn::Sub(both, hn::Add(from(rows.old_above), from(rows.old_below)));
      return hn::Add(Scale::scaled(woven), hn::MulFixedPoint15(Scale::scaled(change), trend));
    };
    const I16 in_time = rows.between
                            ? Scale::template scaled<1>(hn::Add(woven, from(rows.other_woven)))
                            : by_trend();
    const I16 step = distance(above, below);
    const I16 detail =
        Scale::scaled(hn::Add(hn::Add(step, step), hn::Add(hn::Abs(bend), hn::Abs(woven_bend))));
    const I16 reach = hn::Max(hn::Sub(moved, detail), hn::ShiftRight<5>(moved));
    at.store(towards(in_time, in_space, reach), rows.woven, out, x);
  }
}

void FillRow(const FieldRows& rows, FieldFormat format, const int16_t* motion, Slant slant,
             size_t count, uint8_t* out) {
  (format.bytes == 1 ? fill<1> : fill<2>)(rows, format, motion, slant, count, out);
}

// In 8-bit levels.
constexpr int kCombNoise = 2;
constexpr int kCombSeen = 10;

HWY_INLINE void add_to(int16_t* sum, I16 value) {
  hn::StoreU(hn::Add(hn::LoadU(i16, sum), value), i16, sum);
}

template <int Bytes>
void combs(const FieldRows rows, FieldFormat format, size_t first, size_t end,
           const CombSums sums) {
  const Samples<Bytes> at(format);
  const I16 noise = set16(kCombNoise);
  const I16 seen = set16(kCombSeen);
  for (size_t x = first; x < end; x += kShorts) {
    const I16 change = hn::ShiftRight<4>(distance(at(rows.woven, x), at(rows.other_woven, x)));
    const I16 comb = hn::Min(hn::ShiftRight<4>(comb_at(rows, at, x)), change);
    add_to(sums.change + x, hn::Sub(hn::Max(change, noise), noise));
    add_to(sums.comb + x, hn::Sub(hn::Max(comb, noise), noise));
    add_to(sums.teeth + x, hn::IfThenElseZero(hn::Gt(comb, seen), set16(1)));
  }
}

// The same, for twice the samples in a step.
void combs_of_bytes(const FieldRows rows, size_t end, const CombSums sums) {
  const U8 noise = hn::Set(u8, kCombNoise);
  const U8 seen = hn::Set(u8, kCombSeen);
  for (size_t x = 0; x < end; x += kBytes) {
    const auto add = [x](int16_t* sum, U8 value) HWY_ATTR {
      add_to(sum + x, first_half(value));
      add_to(sum + x + kShorts, second_half(value));
    };
    const U8 above = hn::LoadU(u8, rows.above[0] + x);
    const U8 below = hn::LoadU(u8, rows.below[0] + x);
    const U8 woven = hn::LoadU(u8, rows.woven + x);
    const U8 over = hn::LoadU(u8, rows.woven_above + x);
    const U8 under = hn::LoadU(u8, rows.woven_below + x);
    const U8 up = hn::Min(hn::SaturatedSub(hn::Min(over, woven), above),
                          hn::SaturatedSub(hn::Min(under, woven), below));
    const U8 down = hn::Min(hn::SaturatedSub(above, hn::Max(over, woven)),
                            hn::SaturatedSub(below, hn::Max(under, woven)));
    const U8 change = byte_distance(rows.woven + x, rows.other_woven + x);
    const U8 comb = hn::Min(hn::Max(up, down), change);
    add(sums.change, hn::SaturatedSub(change, noise));
    add(sums.comb, hn::SaturatedSub(comb, noise));
    add(sums.teeth, hn::Min(hn::SaturatedSub(comb, seen), hn::Set(u8, 1)));
  }
}

void AddCombs(const FieldRows& rows, FieldFormat format, size_t count, const CombSums& sums) {
  if (format.bytes != 1) return combs<2>(rows, format, 0, count, sums);
  const size_t whole = count / kBytes * kBytes;
  combs_of_bytes(rows, whole, sums);
  combs<1>(rows, format, whole, count, sums);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(MeasureMotion);
HWY_EXPORT(SpreadMotion);
HWY_EXPORT(FillRow);
HWY_EXPORT(AddCombs);

void measure_motion(const FieldRows& rows, FieldFormat format, bool history, size_t count,
                    int16_t* motion) {
  HWY_DYNAMIC_DISPATCH(MeasureMotion)(rows, format, history, count, motion);
}

void spread_motion(const int16_t* motion, ptrdiff_t step, const int16_t* least, size_t count,
                   int16_t* spread) {
  HWY_DYNAMIC_DISPATCH(SpreadMotion)(motion, step, least, count, spread);
}

void fill_row(const FieldRows& rows, FieldFormat format, const int16_t* motion, Slant slant,
              size_t count, uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(FillRow)(rows, format, motion, slant, count, out);
}

void add_combs(const FieldRows& rows, FieldFormat format, size_t count, const CombSums& sums) {
  HWY_DYNAMIC_DISPATCH(AddCombs)(rows, format, count, sums);
}

}  // namespace lvds
#endif
