// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simd/interleave.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/interleave.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

using Rows = std::span<const uint8_t* const>;

HWY_INLINE void interleave_slowly(Rows rows, size_t count, uint8_t* out) {
  for (size_t x = 0; x < count; ++x) {
    for (const uint8_t* row : rows) *out++ = row[x];
  }
}

template <size_t Size>
void interleave_rows(Rows rows, size_t count, uint8_t* HWY_RESTRICT out) {
  const uint8_t* HWY_RESTRICT a = rows[0];
  const uint8_t* HWY_RESTRICT b = rows[1];
  const uint8_t* HWY_RESTRICT c = rows[std::min<size_t>(2, Size - 1)];
  const uint8_t* HWY_RESTRICT d = rows[Size - 1];
  const auto step = [&](size_t x) HWY_ATTR {
    const U8 first = hn::LoadU(u8, a + x);
    const U8 second = hn::LoadU(u8, b + x);
    const U8 third = hn::LoadU(u8, c + x);
    if constexpr (Size == 2) {
      hn::StoreInterleaved2(first, second, u8, out + 2 * x);
    } else if constexpr (Size == 3) {
      hn::StoreInterleaved3(first, second, third, u8, out + 3 * x);
    } else {
      hn::StoreInterleaved4(first, second, third, hn::LoadU(u8, d + x), u8, out + 4 * x);
    }
  };
  for (size_t x = 0; x < count - kBytes; x += kBytes) step(x);
  step(count - kBytes);  // it overlaps the one before
}

#if LVDS_X86
// As many words as `bytes` has lanes, to an address that is aligned to it.
template <class D>
HWY_INLINE void stream_vector(D bytes, const std::array<const uint8_t*, 4>& from, size_t x,
                              uint8_t* out) {
  const hn::Repartition<uint16_t, D> shorts;
  const auto a = hn::LoadU(bytes, from[0] + x);
  const auto b = hn::LoadU(bytes, from[1] + x);
  const auto c = hn::LoadU(bytes, from[2] + x);
  const auto d = hn::LoadU(bytes, from[3] + x);
  const auto ab_low = hn::BitCast(shorts, hn::InterleaveLower(bytes, a, b));
  const auto ab_high = hn::BitCast(shorts, hn::InterleaveUpper(bytes, a, b));
  const auto cd_low = hn::BitCast(shorts, hn::InterleaveLower(bytes, c, d));
  const auto cd_high = hn::BitCast(shorts, hn::InterleaveUpper(bytes, c, d));
  std::array words{
      hn::InterleaveLower(shorts, ab_low, cd_low), hn::InterleaveUpper(shorts, ab_low, cd_low),
      hn::InterleaveLower(shorts, ab_high, cd_high), hn::InterleaveUpper(shorts, ab_high, cd_high)};
  if constexpr (hn::MaxLanes(D()) > 16) {  // those steps keep to their blocks of 128 bits
    words = {hn::ConcatLowerLower(shorts, words[1], words[0]),
             hn::ConcatLowerLower(shorts, words[3], words[2]),
             hn::ConcatUpperUpper(shorts, words[1], words[0]),
             hn::ConcatUpperUpper(shorts, words[3], words[2])};
  }
  auto* to = reinterpret_cast<uint16_t*>(out + 4 * x);
  LVDS_UNROLL
  for (size_t i = 0; i < 4; ++i) hn::Stream(words[i], shorts, to + i * hn::Lanes(shorts));
}

// An ordinary store would fetch each cache line first, which takes longer than all the arithmetic.
// ARM's cores see for themselves that a whole line is being written.
void stream_words(Rows rows, size_t count, uint8_t* out) {
  const std::array from{rows[0], rows[1], rows[2], rows[3]};
  // The ends are streamed too: an ordinary store would fetch their lines.
  const auto stream_one = [&](size_t x) HWY_ATTR {
    const uint32_t word = from[0][x] | from[1][x] << 8 | from[2][x] << 16 | from[3][x] << 24;
    _mm_stream_si32(reinterpret_cast<int*>(out) + x, static_cast<int>(word));
  };
  size_t x = 0;
  for (; reinterpret_cast<uintptr_t>(out + 4 * x) % kBytes != 0; ++x) stream_one(x);
  for (; x + kBytes <= count; x += kBytes) stream_vector(u8, from, x, out);
  for (; x + 16 <= count; x += 16) stream_vector(hn::Full128<uint8_t>(), from, x, out);
  for (; x < count; ++x) stream_one(x);
}
#endif

void Interleave(Rows rows, size_t count, uint8_t* out, [[maybe_unused]] Store store) {
  if (count < kBytes) return interleave_slowly(rows, count, out);
  if (rows.size() == 2) return interleave_rows<2>(rows, count, out);
  if (rows.size() == 3) return interleave_rows<3>(rows, count, out);
#if LVDS_X86
  if (store == Store::PastCache && reinterpret_cast<uintptr_t>(out) % 4 == 0) {
    return stream_words(rows, count, out);
  }
#endif
  interleave_rows<4>(rows, count, out);
}

HWY_INLINE void deep_words(const std::array<const uint8_t*, 5>& rows, size_t x, uint16_t* out) {
  const auto load = [&](size_t row) HWY_ATTR {
#if HWY_TARGET == HWY_AVX2  // as its interleaving keeps to blocks of 128 bits
    return U8{_mm256_permute4x64_epi64(hn::LoadU(u8, rows[row] + x).raw, 0xD8)};
#else
    return hn::LoadU(u8, rows[row] + x);
#endif
  };
  const U8 pairs = load(4);
  const auto zipped = [](U8 low, U8 high) HWY_ATTR {
#if LVDS_NEON && HWY_ARCH_ARM_V7
    const uint8x16x2_t both = vzipq_u8(low.raw, high.raw);
    return std::array{hn::BitCast(u16, U8(both.val[0])), hn::BitCast(u16, U8(both.val[1]))};
#else
    return std::array{hn::BitCast(u16, hn::InterleaveLower(u8, low, high)),
                      hn::BitCast(u16, hn::InterleaveUpper(u8, low, high))};
#endif
  };
  const auto first = zipped(load(0), load(1));
  const auto second = zipped(load(2), with_bits(load(3), pairs, 0xF0));
  const auto third = zipped(hn::And(pairs, hn::Set(u8, 3)), hn::Zero(u8));
  hn::StoreInterleaved4(first[0], second[0], third[0], hn::Zero(u16), u16, out);
  hn::StoreInterleaved4(first[1], second[1], third[1], hn::Zero(u16), u16, out + 4 * kShorts);
}

void InterleaveDeep(std::array<const uint8_t*, 5> rows, size_t count, uint16_t* HWY_RESTRICT out) {
  const size_t whole = count / kBytes * kBytes;

#pragma GCC unroll 8
  for (size_t x = 0; x < whole; x += kBytes) deep_words(rows, x, out + 4 * x);
  if (whole == count) return;
  std::array<uint16_t, 4 * kBytes> rest;
  deep_words(rows, whole, rest.data());
  std::memcpy(out + 4 * whole, rest.data(), 8 * (count - whole));
}

// Bytes 0 to 3 of each of a vector's count of words.
HWY_INLINE std::array<U8, 4> load_words(const uint8_t* from) {
#if LVDS_X86  // Highway 1.0 takes twice as many steps
  alignas(16) static constexpr uint8_t kSorted[16]{0, 4, 8,  12, 1, 5, 9,  13,
                                                   2, 6, 10, 14, 3, 7, 11, 15};
  const auto sorted = [&](size_t at) HWY_ATTR {
    return hn::BitCast(u32, hn::TableLookupBytes(load_blocks(from + at, from + at + 64),
                                                 hn::LoadDup128(u8, kSorted)));
  };
  const std::array fours{sorted(0), sorted(16), sorted(32), sorted(48)};
  const hn::ScalableTag<uint64_t> u64;
  const auto low = hn::BitCast(u64, hn::InterleaveLower(u32, fours[0], fours[1]));
  const auto high = hn::BitCast(u64, hn::InterleaveUpper(u32, fours[0], fours[1]));
  const auto next_low = hn::BitCast(u64, hn::InterleaveLower(u32, fours[2], fours[3]));
  const auto next_high = hn::BitCast(u64, hn::InterleaveUpper(u32, fours[2], fours[3]));
  return {hn::BitCast(u8, hn::InterleaveLower(u64, low, next_low)),
          hn::BitCast(u8, hn::InterleaveUpper(u64, low, next_low)),
          hn::BitCast(u8, hn::InterleaveLower(u64, high, next_high)),
          hn::BitCast(u8, hn::InterleaveUpper(u64, high, next_high))};
#else
  U8 first;
  U8 second;
  U8 third;
  U8 fourth;
  hn::LoadInterleaved4(u8, from, first, second, third, fourth);
  return {first, second, third, fourth};
#endif
}

// Takes bytes `First` to `First` + 2 of each word.
template <size_t First>
HWY_NOINLINE void part_words(const WordRow& row, size_t count, uint8_t* HWY_RESTRICT low,
                             uint8_t* HWY_RESTRICT middle, uint8_t* HWY_RESTRICT high) {
  const WordRow in = row;
  for (size_t x = 0; x < count; x += kBytes) {
    const std::array<U8, 4> bytes = load_words(in.words + 4 * x);
    hn::StoreU(bytes[First], u8, low + x);
    hn::StoreU(bytes[First + 1], u8, middle + x);
    hn::StoreU(bytes[First + 2], u8, high + x);
    for (size_t at = 0; at < kBytes; at += 16) {
      hwy::Prefetch(in.words + 4 * (x + at) + in.ahead);
    }
  }
}

void Deinterleave(const WordRow& row, size_t count, const std::array<uint8_t*, 3>& to) {
  const auto part = row.upper ? part_words<1> : part_words<0>;
  const size_t whole = count / kBytes * kBytes;
  part(row, whole, to[0], to[1], to[2]);
  if (whole == count) return;
  std::array<uint8_t, 4 * kBytes> rest{};
  std::memcpy(rest.data(), row.words + 4 * whole, 4 * (count - whole));
  part({rest.data()}, kBytes, to[0] + whole, to[1] + whole, to[2] + whole);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(Interleave);
HWY_EXPORT(InterleaveDeep);
HWY_EXPORT(Deinterleave);

void interleave_deep(const std::array<uint8_t*, 4>& rows, const uint8_t* pairs, size_t count,
                     void* out) {
  HWY_DYNAMIC_DISPATCH(InterleaveDeep)
  ({rows[0], rows[1], rows[2], rows[3], pairs}, count, static_cast<uint16_t*>(out));
}

void deinterleave(const WordRow& row, size_t count, const std::array<uint8_t*, 3>& rows) {
  HWY_DYNAMIC_DISPATCH(Deinterleave)(row, count, rows);
}

void finish_stores() { hwy::FlushStream(); }

void interleave(std::span<const uint8_t* const> rows, size_t count, void* out, Store store) {
  HWY_DYNAMIC_DISPATCH(Interleave)(rows, count, static_cast<uint8_t*>(out), store);
}

}  // namespace lvds
#endif
