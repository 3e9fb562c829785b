#include "picture/colour_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/colour_kernels.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

HWY_INLINE I16 pair_of(int16_t first, int16_t second) {
  return hn::InterleaveLower(i16, hn::Set(i16, first), hn::Set(i16, second));
}

struct MatrixRow {
  MatrixRow(const LevelMatrix& matrix, size_t channel)
      : first_two(pair_of(matrix.factors[channel][0], matrix.factors[channel][1])),
        third(pair_of(matrix.factors[channel][2], 0)),
        offset(hn::Set(i32, matrix.offsets[channel])) {}

  [[nodiscard]] HWY_INLINE I32 sum(I16 ab, I16 cc) const {
    return hn::Add(hn::Add(multiply_pairs(ab, first_two), offset), multiply_pairs(cc, third));
  }

  I16 first_two;
  I16 third;
  I32 offset;
};

void ApplyMatrix(const LevelMatrix& matrix, const Planes& planes, size_t count) {
  const std::array rows{MatrixRow(matrix, 0), MatrixRow(matrix, 1), MatrixRow(matrix, 2)};
  const Planes out = planes;
  const I16 full = set16(matrix.full);
  const int shift = matrix.shift;
  for (size_t x = 0; x < count; x += kShorts) {
    const I16 a = hn::LoadU(i16, out[0] + x);
    const I16 b = hn::LoadU(i16, out[1] + x);
    const I16 c = hn::LoadU(i16, out[2] + x);
    const I16 ab_low = hn::InterleaveLower(i16, a, b);
    const I16 ab_high = hn::InterleaveUpper(i16, a, b);
    const I16 cc_low = hn::InterleaveLower(i16, c, c);
    const I16 cc_high = hn::InterleaveUpper(i16, c, c);
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; ++i) {
      const I32 low = hn::ShiftRightSame(rows[i].sum(ab_low, cc_low), shift);
      const I32 high = hn::ShiftRightSame(rows[i].sum(ab_high, cc_high), shift);
      // Interleave and ReorderDemote2To both work in 128-bit blocks, so one undoes the other.
      hn::StoreU(clamp16(hn::ReorderDemote2To(i16, low, high), full), i16, out[i] + x);
    }
  }
}

// Even and odd pixels are worked on apart. Each then lines up with the chroma, lane for lane.
struct YuvConverter {
  explicit YuvConverter(const ByteMatrix& m)
      : luma(set16(m.luma)),
        offset(set16(m.offset)),
        red_v(set16(m.red_v)),
        green_u(set16(m.green_u)),
        green_v(set16(m.green_v)),
        blue_u(set16(m.blue_u)) {}

  template <bool Paired>
  HWY_INLINE void convert(const uint8_t* y, const uint8_t* u, const uint8_t* v,
                          uint32_t* pixels) const {
    U16 high_u;
    U16 high_v;
    if constexpr (Paired) {
      const U16 pairs = load_bytes(u16, u);
      high_u = hn::ShiftLeft<8>(pairs);
      high_v = hn::And(pairs, hn::Set(u16, 0xFF00));
    } else {
      high_u = hn::ShiftLeft<8>(hn::PromoteTo(u16, hn::LoadU(half_u8, u)));
      high_v = hn::ShiftLeft<8>(hn::PromoteTo(u16, hn::LoadU(half_u8, v)));
    }
    const I16 cb = hn::BitCast(i16, hn::Xor(high_u, hn::Set(u16, 0x8000)));
    const I16 cr = hn::BitCast(i16, hn::Xor(high_v, hn::Set(u16, 0x8000)));
    const U16 both = load_bytes(u16, y);
    const I16 even = scaled(hn::ShiftLeft<7>(both));
    const I16 odd = scaled(hn::ShiftRight<1>(both));
    const I16 green = hn::Add(hn::MulFixedPoint15(cb, green_u), hn::MulFixedPoint15(cr, green_v));
    hn::StoreInterleaved4(bytes(even, odd, hn::MulFixedPoint15(cb, blue_u)),
                          bytes(even, odd, green), bytes(even, odd, hn::MulFixedPoint15(cr, red_v)),
                          hn::Zero(u8), u8, reinterpret_cast<uint8_t*>(pixels));
  }

  [[nodiscard]] HWY_INLINE I16 scaled(U16 shifted) const {
    const I16 sample = hn::And(hn::BitCast(i16, shifted), set16(0x7F80));
    return hn::Add(hn::MulFixedPoint15(sample, luma), offset);
  }

  static HWY_INLINE hn::Vec<decltype(u8)> bytes(I16 even, I16 odd, I16 chroma) {
    const I16 top = set16(0x3FFF);
    const I16 low = hn::ShiftRight<6>(clamp16(hn::SaturatedAdd(even, chroma), top));
    const I16 high = hn::ShiftLeft<2>(clamp16(hn::SaturatedAdd(odd, chroma), top));
    return hn::BitCast(u8, hn::OrAnd(low, high, set16(0xFF00)));
  }

  I16 luma;
  I16 offset;
  I16 red_v;
  I16 green_u;
  I16 green_v;
  I16 blue_u;
};

template <bool Paired>
void convert_row(const ByteMatrix& matrix, YuvRow row, size_t count, uint32_t* pixels) {
  const YuvConverter converter(matrix);
  const auto u_at = [&](size_t x) { return row.u + (Paired ? x : x / 2); };
  const auto v_at = [&](size_t x) { return Paired ? nullptr : row.v + x / 2; };
  size_t x = 0;
  for (; x + kBytes <= count; x += kBytes) {
    converter.convert<Paired>(row.y + x, u_at(x), v_at(x), pixels + x);
  }
  if (x == count) return;
  std::array<std::array<uint8_t, kBytes>, 3> rest{};
  const size_t pairs = (count - x + 1) / 2;
  std::memcpy(rest[0].data(), row.y + x, count - x);
  std::memcpy(rest[1].data(), u_at(x), Paired ? 2 * pairs : pairs);
  if constexpr (!Paired) std::memcpy(rest[2].data(), v_at(x), pairs);
  converter.convert<Paired>(rest[0].data(), rest[1].data(), rest[2].data(), pixels + x);
}

void YuvToPixels(const ByteMatrix& matrix, YuvRow row, size_t count, uint32_t* pixels) {
  (row.v == nullptr ? convert_row<true> : convert_row<false>)(matrix, row, count, pixels);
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
    hn::StoreU(hn::Add(under, hn::MulFixedPoint15(hn::Sub(over, under), alpha)), i16, plane + x);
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

HWY_EXPORT(ApplyMatrix);
HWY_EXPORT(YuvToPixels);
HWY_EXPORT(BlendPixels);

void apply_matrix(const LevelMatrix& matrix, const Planes& planes, size_t count) {
  HWY_DYNAMIC_DISPATCH(ApplyMatrix)(matrix, planes, count);
}

void yuv_to_pixels(const ByteMatrix& matrix, YuvRow row, size_t count, uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(YuvToPixels)(matrix, row, count, pixels);
}

void blend_pixels(const uint8_t* argb, size_t count, int full, const Planes& planes) {
  HWY_DYNAMIC_DISPATCH(BlendPixels)(argb, count, full, planes);
}

}  // namespace lvds
#endif
