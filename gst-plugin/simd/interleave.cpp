#include "simd/interleave.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/interleave.cpp"
#include "simd/each_target.h"
#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

HWY_INLINE void store_words(U8 a, U8 b, U8 c, U8 d, uint8_t* to) {
#if HWY_TARGET == HWY_AVX2  // storing the blocks apart saves the moves between them
  const U16 ab_low = hn::BitCast(u16, hn::InterleaveLower(u8, a, b));
  const U16 ab_high = hn::BitCast(u16, hn::InterleaveUpper(u8, a, b));
  const U16 cd_low = hn::BitCast(u16, hn::InterleaveLower(u8, c, d));
  const U16 cd_high = hn::BitCast(u16, hn::InterleaveUpper(u8, c, d));
  const std::array words{hn::BitCast(u8, hn::InterleaveLower(u16, ab_low, cd_low)),
                         hn::BitCast(u8, hn::InterleaveUpper(u16, ab_low, cd_low)),
                         hn::BitCast(u8, hn::InterleaveLower(u16, ab_high, cd_high)),
                         hn::BitCast(u8, hn::InterleaveUpper(u16, ab_high, cd_high))};
  for (size_t i = 0; i < 4; ++i) hn::StoreU(hn::LowerHalf(words[i]), half_u8, to + 16 * i);
  for (size_t i = 0; i < 4; ++i)
    hn::StoreU(hn::UpperHalf(half_u8, words[i]), half_u8, to + 64 + 16 * i);
#else
  hn::StoreInterleaved4(a, b, c, d, u8, to);
#endif
}

template <size_t Size>
void interleave_rows(const uint8_t* const* rows, size_t count, uint8_t* HWY_RESTRICT out) {
  const uint8_t* HWY_RESTRICT a = rows[0];
  const uint8_t* HWY_RESTRICT b = rows[1];
  const uint8_t* HWY_RESTRICT c = rows[2];
  const uint8_t* HWY_RESTRICT d = rows[Size - 1];
  if (count < kBytes) {
    for (size_t i = 0; i < count * Size; ++i) out[i] = rows[i % Size][i / Size];
    return;
  }
  const auto step = [&](size_t x) HWY_ATTR {
    const U8 first = hn::LoadU(u8, a + x);
    const U8 second = hn::LoadU(u8, b + x);
    const U8 third = hn::LoadU(u8, c + x);
    if constexpr (Size == 3) {
      hn::StoreInterleaved3(first, second, third, u8, out + 3 * x);
    } else {
      store_words(first, second, third, hn::LoadU(u8, d + x), out + 4 * x);
    }
  };
  for (size_t x = 0; x < count - kBytes; x += kBytes) step(x);
  step(count - kBytes);  // it overlaps the one before
}

void Interleave(std::span<const uint8_t* const> rows, size_t count, uint8_t* out) {
  if (rows.size() == 3) return interleave_rows<3>(rows.data(), count, out);
  interleave_rows<4>(rows.data(), count, out);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(Interleave);

void interleave(std::span<const uint8_t* const> rows, size_t count, void* out) {
  HWY_DYNAMIC_DISPATCH(Interleave)(rows, count, static_cast<uint8_t*>(out));
}

}  // namespace lvds
#endif
