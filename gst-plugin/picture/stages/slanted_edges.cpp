#include "picture/stages/slanted_edges.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/stages/slanted_edges.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

void TopBytes(const uint8_t* row, FieldFormat format, size_t count, uint8_t* out) {
  for (size_t next = 0; next < count; next += kShorts) {
    const size_t x = std::min(next, count - kShorts);
    const U16 top =
        hn::ShiftRightSame(load_bytes(u16, row + 2 * x), format.shift + format.bits - 8);
    hn::StoreU(hn::DemoteTo(half_u8, hn::And(hn::BitCast(i16, top), set16(255))), half_u8, out + x);
  }
}

// The mean difference between the rows, at four pixels around this one.
HWY_INLINE U8 mismatch(const uint8_t* above, const uint8_t* below, ptrdiff_t pitch) {
  const auto at = [&](ptrdiff_t pixel) HWY_ATTR {
    const U8 a = hn::LoadU(u8, above + pixel * pitch);
    const U8 b = hn::LoadU(u8, below + pixel * pitch);
    return hn::Sub(hn::Max(a, b), hn::Min(a, b));
  };
  return hn::AverageRound(hn::AverageRound(at(-4), at(-1)), hn::AverageRound(at(1), at(4)));
}

void FindSlants(const uint8_t* above, const uint8_t* below, size_t count, ptrdiff_t pitch,
                uint16_t pair_mask, uint8_t* along, uint8_t* trust) {
  const U8 soft = hn::Set(u8, 10);  // in levels: the vertical filter is better on such an edge
  const U8 counted = hn::BitCast(u8, hn::Set(u16, pair_mask));
  for (size_t x = 0; x < count; x += kBytes) {
    const U8 upright = mismatch(above + x, below + x, pitch);
    const U8 excess = hn::And(hn::SaturatedSub(upright, soft), counted);
    U8 best = upright;
    U8 value = hn::Zero(u8);
    if (!hn::AllTrue(u8, hn::Eq(excess, hn::Zero(u8)))) {
      for (const ptrdiff_t pixels : {1, -1, 2, -2, 3, -3}) {
        const uint8_t* from = above + x + pixels * pitch;
        const uint8_t* to = below + x - pixels * pitch;
        const U8 least = hn::Min(best, mismatch(from, to, pitch));
        value = hn::IfThenElse(hn::Eq(least, best), value,
                               hn::AverageRound(hn::LoadU(u8, from), hn::LoadU(u8, to)));
        best = least;
      }
    }
    hn::StoreU(value, u8, along + x);
    hn::StoreU(hn::SaturatedSub(excess, best), u8, trust + x);
  }
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {
namespace {

constexpr size_t kMargin = 64;
constexpr ptrdiff_t kFarthestPixel = 7;

HWY_EXPORT(TopBytes);
HWY_EXPORT(FindSlants);

// With its first and last pixel repeated beyond its ends.
void to_bytes(const uint8_t* row, FieldFormat format, size_t count, ptrdiff_t pitch, uint8_t* out) {
  if (format.bytes == 1) {
    std::memcpy(out, row, count);
  } else {
    HWY_DYNAMIC_DISPATCH(TopBytes)(row, format, count, out);
  }
  uint8_t* end = out + count;
  for (ptrdiff_t i = 0; i < kFarthestPixel * pitch; ++i) {
    out[-1 - i] = out[pitch - 1 - i];
    end[i] = end[i - pitch];
  }
}

}  // namespace

SlantedEdges::SlantedEdges(size_t samples)
    : stride_(padded(static_cast<int>(samples))), rows_(kMargin + 4 * stride_) {}

Slant SlantedEdges::find(const FieldRows& rows, FieldFormat format, size_t count, ptrdiff_t pitch,
                         uint16_t pair_mask) {
  uint8_t* above = &rows_[kMargin];
  uint8_t* below = above + stride_;
  uint8_t* along = below + stride_;
  uint8_t* trust = along + stride_;
  to_bytes(rows.above[0], format, count, pitch, above);
  to_bytes(rows.below[0], format, count, pitch, below);
  HWY_DYNAMIC_DISPATCH(FindSlants)(above, below, count, pitch, pair_mask, along, trust);
  return {along, trust};
}

}  // namespace lvds
#endif
