#include "simd/interleave.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/interleave.cpp"
#include "simd/each_target.h"
#include "simd/simd-inl.h"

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
  const uint8_t* HWY_RESTRICT c = rows[2];
  const uint8_t* HWY_RESTRICT d = rows[Size - 1];
  const auto step = [&](size_t x) HWY_ATTR {
    const U8 first = hn::LoadU(u8, a + x);
    const U8 second = hn::LoadU(u8, b + x);
    const U8 third = hn::LoadU(u8, c + x);
    if constexpr (Size == 3) {
      hn::StoreInterleaved3(first, second, third, u8, out + 3 * x);
    } else {
      hn::StoreInterleaved4(first, second, third, hn::LoadU(u8, d + x), u8, out + 4 * x);
    }
  };
  for (size_t x = 0; x < count - kBytes; x += kBytes) step(x);
  step(count - kBytes);  // it overlaps the one before
}

#if LVDS_X86
// An ordinary store would fetch each cache line first, which takes longer than all the arithmetic.
// ARM's cores see for themselves that a whole line is being written.
void stream_words(Rows rows, size_t count, uint8_t* out) {
  const hn::Full128<uint8_t> block;
  const hn::Full128<uint16_t> shorts;
  const std::array from{rows[0], rows[1], rows[2], rows[3]};
  // The ends are streamed too: an ordinary store would fetch their lines.
  const auto stream_one = [&](size_t x) HWY_ATTR {
    const uint32_t word = from[0][x] | from[1][x] << 8 | from[2][x] << 16 | from[3][x] << 24;
    _mm_stream_si32(reinterpret_cast<int*>(out) + x, static_cast<int>(word));
  };
  size_t x = 0;
  for (; reinterpret_cast<uintptr_t>(out + 4 * x) % 16 != 0; ++x) stream_one(x);
  for (; x + 16 <= count; x += 16) {
    const auto a = hn::LoadU(block, from[0] + x);
    const auto b = hn::LoadU(block, from[1] + x);
    const auto c = hn::LoadU(block, from[2] + x);
    const auto d = hn::LoadU(block, from[3] + x);
    const auto ab_low = hn::BitCast(shorts, hn::InterleaveLower(block, a, b));
    const auto ab_high = hn::BitCast(shorts, hn::InterleaveUpper(block, a, b));
    const auto cd_low = hn::BitCast(shorts, hn::InterleaveLower(block, c, d));
    const auto cd_high = hn::BitCast(shorts, hn::InterleaveUpper(block, c, d));
    auto* to = reinterpret_cast<uint16_t*>(out + 4 * x);
    hn::Stream(hn::InterleaveLower(shorts, ab_low, cd_low), shorts, to);
    hn::Stream(hn::InterleaveUpper(shorts, ab_low, cd_low), shorts, to + 8);
    hn::Stream(hn::InterleaveLower(shorts, ab_high, cd_high), shorts, to + 16);
    hn::Stream(hn::InterleaveUpper(shorts, ab_high, cd_high), shorts, to + 24);
  }
  for (; x < count; ++x) stream_one(x);
}
#endif

void Interleave(Rows rows, size_t count, uint8_t* out, [[maybe_unused]] Store store) {
  if (count < kBytes) return interleave_slowly(rows, count, out);
  if (rows.size() == 3) return interleave_rows<3>(rows, count, out);
#if LVDS_X86
  if (store == Store::PastCache && reinterpret_cast<uintptr_t>(out) % 4 == 0) {
    return stream_words(rows, count, out);
  }
#endif
  interleave_rows<4>(rows, count, out);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(Interleave);

void finish_stores() { hwy::FlushStream(); }

void interleave(std::span<const uint8_t* const> rows, size_t count, void* out, Store store) {
  HWY_DYNAMIC_DISPATCH(Interleave)(rows, count, static_cast<uint8_t*>(out), store);
}

}  // namespace lvds
#endif
