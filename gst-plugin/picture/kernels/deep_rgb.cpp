// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/kernels/colour.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/deep_rgb.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.

#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

template <int From>
HWY_NOINLINE void deep_rgb_lines(const RgbRow& row, size_t count, uint32_t* pixels) {
  const RgbRow in = row;
  for (size_t line = 0; line < count; line += kLine / 4) {
    LVDS_UNROLL
    for (size_t at = 0; at < kLine / 4; at += kWords) {
      const U32 words = load_bytes(u32, in.words + 4 * (line + at));
      const auto level = [&](size_t c) HWY_ATTR {
        const U32 value =
            hn::And(hn::ShiftRightSame(words, in.shifts[c]), hn::Set(u32, (1U << From) - 1));
        return From == 8 ? hn::Or(hn::ShiftLeft<2>(value), hn::ShiftRight<6>(value)) : value;
      };
      hn::StoreU(hn::Or3(hn::ShiftLeft<20>(level(0)), hn::ShiftLeft<10>(level(1)), level(2)), u32,
                 pixels + line + at);
    }
    in.destination.prefetch(line, kLine / 4);
    hwy::Prefetch(in.words + 4 * line + in.ahead);
  }
}

void DeepRgbToPixels(const RgbRow& row, size_t count, uint32_t* pixels) {
  const auto convert = row.bits == 8 ? deep_rgb_lines<8> : deep_rgb_lines<10>;
  const size_t whole = count / (kLine / 4) * (kLine / 4);
  convert(row, whole, pixels);
  if (whole == count) return;
  std::array<uint8_t, kLine> rest{};
  std::memcpy(rest.data(), row.words + 4 * whole, 4 * (count - whole));
  convert({rest.data(), row.shifts}, kLine / 4, pixels + whole);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(DeepRgbToPixels);

void deep_rgb_to_pixels(const RgbRow& row, size_t count, uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(DeepRgbToPixels)(row, count, pixels);
}

}  // namespace lvds
#endif
