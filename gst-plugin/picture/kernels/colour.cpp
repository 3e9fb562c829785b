// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/kernels/colour.h"

#include "simd/interleave.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/colour.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// Even and odd pixels are worked on apart. Each then lines up with the chroma, lane for lane.
template <bool Paired>
HWY_NOINLINE void yuv_lines(const ByteMatrix& matrix, const YuvRow& row, size_t count,
                            uint8_t* HWY_RESTRICT red, uint8_t* HWY_RESTRICT green,
                            uint8_t* HWY_RESTRICT blue) {
  const I16 luma = set16(matrix.luma);
  const I16 offset = set16(matrix.offset);
  const I16 red_v = set16(matrix.red_v);
  const I16 green_u = set16(matrix.green_u);
  const I16 green_v = set16(matrix.green_v);
  const I16 blue_u = set16(matrix.blue_u);
  const YuvRow in = row;
  for (size_t line = 0; line < count; line += kLine) {
    LVDS_UNROLL
    for (size_t at = 0; at < kLine; at += kBytes) {
      const size_t x = line + at;
      I16 cb;
      I16 cr;
      if constexpr (Paired) {
        const I16 pairs = hn::Xor(load_bytes(i16, in.u + x), set16(0x8080));
        cb = hn::ShiftLeft<8>(pairs);
        cr = hn::And(pairs, set16(0xFF00));
      } else {
        cb = hn::Xor(load_raised<8>(in.u + line / 2 + at / 2), set16(0x8000));
        cr = hn::Xor(load_raised<8>(in.v + line / 2 + at / 2), set16(0x8000));
      }
      const Widened y = multiply_turns(in.y + x, luma);
      const I16 even = hn::Add(y.first, offset);
      const I16 odd = hn::Add(y.second, offset);
      const auto store = [&](I16 chroma, uint8_t* to) HWY_ATTR {
        store_turns<6>(hn::SaturatedAdd(even, chroma), hn::SaturatedAdd(odd, chroma), to);
      };
      store(hn::MulFixedPoint15(cr, red_v), red + x);
      store(hn::Add(hn::MulFixedPoint15(cb, green_u), hn::MulFixedPoint15(cr, green_v)), green + x);
      store(hn::MulFixedPoint15(cb, blue_u), blue + x);
    }
    hwy::Prefetch(in.y + line + in.y_ahead);
    hwy::Prefetch(in.u + (Paired ? line : line / 2) + in.chroma_ahead);
    if constexpr (!Paired) hwy::Prefetch(in.v + line / 2 + in.chroma_ahead);
  }
}

void YuvToBytes(const ByteMatrix& matrix, const YuvRow& row, size_t count, const BytePlanes& out) {
  const auto convert = row.v == nullptr ? yuv_lines<true> : yuv_lines<false>;
  const size_t whole = count / kLine * kLine;
  convert(matrix, row, whole, out[0], out[1], out[2]);
  if (whole == count) return;
  const RowEnd end(row, whole, count);
  convert(matrix, end.row, kLine, out[0] + whole, out[1] + whole, out[2] + whole);
}

HWY_INLINE void blend_vector(const uint8_t* argb, int full, const Planes& planes, size_t x) {
  const U16 first = load_bytes(u16, argb);
  const U16 second = load_bytes(u16, argb + kBytes);
  const U16 green_blue = hn::ConcatEven(u16, second, first);
  const U16 alpha_red = hn::ConcatOdd(u16, second, first);
  const U16 byte = hn::Set(u16, 0xFF);
  const auto fraction = [](U16 value) HWY_ATTR {  // 255 becomes 32767
    return hn::BitCast(i16, hn::Or(hn::ShiftLeft<7>(value), hn::ShiftRight<1>(value)));
  };
  const I16 alpha = fraction(hn::ShiftRight<8>(alpha_red));
  const auto blend = [&](U16 value, int16_t* plane) HWY_ATTR {
    const I16 under = hn::LoadU(i16, plane + x);
    const I16 over = hn::MulFixedPoint15(fraction(value), set16(full));
    const I16 through = hn::Sub(under, hn::MulFixedPoint15(under, alpha));
    hn::StoreU(hn::Min(hn::Add(through, over), set16(full)), i16, plane + x);
  };
  blend(hn::And(alpha_red, byte), planes[0]);
  blend(hn::ShiftRight<8>(green_blue), planes[1]);
  blend(hn::And(green_blue, byte), planes[2]);
}

void BlendPixels(const uint8_t* argb, size_t count, int full, const Planes& planes) {
  size_t x = 0;
  for (; x + kShorts <= count; x += kShorts) blend_vector(argb + 4 * x, full, planes, x);
  std::array<uint8_t, 2 * kBytes> rest{};  // transparent beyond the end
  std::memcpy(rest.data(), argb + 4 * x, 4 * (count - x));
  blend_vector(rest.data(), full, planes, x);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(YuvToBytes);
HWY_EXPORT(BlendPixels);

RowEnd::RowEnd(const YuvRow& whole, size_t first, size_t count)
    : row{samples[0].data(), samples[1].data(), whole.v != nullptr ? samples[2].data() : nullptr,
          whole.bits} {
  const size_t size = whole.bits == 8 ? 1 : 2;
  const size_t chroma_bytes = (count - first + 1) / 2 * size;
  std::memcpy(samples[0].data(), whole.y + size * first, size * (count - first));
  if (whole.v == nullptr) {
    std::memcpy(samples[1].data(), whole.u + size * first, 2 * chroma_bytes);
  } else {
    std::memcpy(samples[1].data(), whole.u + size * first / 2, chroma_bytes);
    std::memcpy(samples[2].data(), whole.v + size * first / 2, chroma_bytes);
  }
}

void yuv_to_bytes(const ByteMatrix& matrix, const YuvRow& row, size_t count,
                  const BytePlanes& out) {
  HWY_DYNAMIC_DISPATCH(YuvToBytes)(matrix, row, count, out);
}

void rgb_to_bytes(const RgbRow& row, size_t count, const BytePlanes& out) {
  const int lowest = std::min({row.shifts[0], row.shifts[1], row.shifts[2]});
  BytePlanes to{};
  for (size_t c = 0; c < 3; ++c) to[(row.shifts[c] - lowest) / 8] = out[c];
  deinterleave({row.words, lowest != 0, row.ahead}, count, to);
}

void blend_pixels(const uint8_t* argb, size_t count, int full, const Planes& planes) {
  HWY_DYNAMIC_DISPATCH(BlendPixels)(argb, count, full, planes);
}

}  // namespace lvds
#endif
