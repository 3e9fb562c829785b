// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/slanted_edges.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/stages/slanted_edges.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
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

constexpr std::array<ptrdiff_t, 6> kSlants{1, -1, 2, -2, 3, -3};  // in pixels
constexpr size_t kRun = 256;
// The differences between two rows for a run of samples, from four pixels before it to four after.
using Differences = std::array<uint8_t, kRun + 64>;

HWY_INLINE void compare(const uint8_t* above, const uint8_t* below, size_t count, ptrdiff_t pitch,
                        Differences& differences) {
  for (size_t x = 0; x < count + 8 * pitch; x += kBytes)
    hn::Store(byte_distance(above + x - 4 * pitch, below + x - 4 * pitch), u8,
              differences.data() + x);
}

// The mean difference at four pixels around this one.
HWY_INLINE U8 mismatch(const Differences& differences, size_t x, ptrdiff_t pitch) {
  const auto at = [&](ptrdiff_t pixel) HWY_ATTR {
    return hn::LoadU(u8, differences.data() + x + (4 + pixel) * pitch);
  };
  return hn::AverageRound(hn::AverageRound(at(-4), at(-1)), hn::AverageRound(at(1), at(4)));
}

// `along` comes with the upright mismatch, and `trust` with how far that is over a soft edge's.
HWY_INLINE void try_slants(const uint8_t* above, const uint8_t* below, size_t count,
                           ptrdiff_t pitch, uint8_t* along, uint8_t* trust) {
  alignas(64) std::array<Differences, kSlants.size()> differences;
  for (size_t i = 0; i < kSlants.size(); ++i)
    compare(above + kSlants[i] * pitch, below - kSlants[i] * pitch, count, pitch, differences[i]);
  for (size_t x = 0; x < count; x += kBytes) {
    U8 best = hn::LoadU(u8, along + x);
    U8 value = hn::Zero(u8);
    for (size_t i = 0; i < kSlants.size(); ++i) {
      const U8 least = hn::Min(best, mismatch(differences[i], x, pitch));
      const U8 mean = hn::AverageRound(hn::LoadU(u8, above + x + kSlants[i] * pitch),
                                       hn::LoadU(u8, below + x - kSlants[i] * pitch));
      value = hn::IfThenElse(hn::Eq(least, best), value, mean);
      best = least;
    }
    hn::StoreU(value, u8, along + x);
    hn::StoreU(hn::SaturatedSub(hn::LoadU(u8, trust + x), best), u8, trust + x);
  }
}

void FindSlants(const uint8_t* above, const uint8_t* below, size_t count, ptrdiff_t pitch,
                uint16_t pair_mask, uint8_t* along, uint8_t* trust) {
  const U8 soft = hn::Set(u8, 10);  // in levels: the vertical filter is better on such an edge
  const U8 counted = hn::BitCast(u8, hn::Set(u16, pair_mask));
  alignas(64) Differences upright;
  for (size_t start = 0; start < count; start += kRun) {
    const size_t size = std::min(kRun, count - start);
    compare(above + start, below + start, size, pitch, upright);
    // Only the stretches of vectors that have a sharp edge are searched.
    size_t from = start;
    const auto search_until = [&](size_t end) HWY_ATTR {
      if (from < end)
        try_slants(above + from, below + from, end - from, pitch, along + from, trust + from);
      from = end + kBytes;
    };
    for (size_t x = start; x < start + size; x += kBytes) {
      const U8 straight = mismatch(upright, x - start, pitch);
      const U8 excess = hn::And(hn::SaturatedSub(straight, soft), counted);
      hn::StoreU(straight, u8, along + x);
      hn::StoreU(excess, u8, trust + x);
      if (hn::AllTrue(u8, hn::Eq(excess, hn::Zero(u8)))) search_until(x);
    }
    search_until(start + size);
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
