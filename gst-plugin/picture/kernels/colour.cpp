#include "picture/kernels/colour.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/colour.cpp"
#include <hwy/foreach_target.h>

#include "picture/kernels/pixel_form-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

HWY_INLINE I16 pair_of(int16_t first, int16_t second) {
  return hn::InterleaveLower(i16, hn::Set(i16, first), hn::Set(i16, second));
}

// Undoes InterleaveLower and InterleaveUpper, which also work in 128-bit blocks.
HWY_INLINE I16 narrowed(I32 low, I32 high) {
#if HWY_ARCH_ARM_V7  // there, Highway 1.0.3's ReorderDemote2To swaps the halves
  return hn::Combine(i16, hn::DemoteTo(half_i16, high), hn::DemoteTo(half_i16, low));
#else
  return hn::ReorderDemote2To(i16, low, high);
#endif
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

void ApplyMatrix(const LevelMatrix& matrix, const Planes& samples, size_t count,
                 const Planes& planes, Destination destination) {
  const std::array rows{MatrixRow(matrix, 0), MatrixRow(matrix, 1), MatrixRow(matrix, 2)};
  const Planes in = samples;
  const Planes out = planes;
  const I16 full = set16(matrix.full);
  const int shift = matrix.shift;
  for (size_t x = 0; x < count; x += kShorts) {
    destination.prefetch(x, kShorts);
    const I16 a = hn::Load(i16, in[0] + x);
    const I16 b = hn::Load(i16, in[1] + x);
    const I16 c = hn::Load(i16, in[2] + x);
    const I16 ab_low = hn::InterleaveLower(i16, a, b);
    const I16 ab_high = hn::InterleaveUpper(i16, a, b);
    const I16 cc_low = hn::InterleaveLower(i16, c, c);
    const I16 cc_high = hn::InterleaveUpper(i16, c, c);
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; ++i) {
      const I32 low = hn::ShiftRightSame(rows[i].sum(ab_low, cc_low), shift);
      const I32 high = hn::ShiftRightSame(rows[i].sum(ab_high, cc_high), shift);
      hn::StoreU(clamp16(narrowed(low, high), full), i16, out[i] + x);
    }
  }
}

// In each byte, the `count` low bits of `low` under the rest of `high`. IfVecThenElse will not do:
// on some targets it picks whole lanes.
HWY_INLINE U16 join_bits(U16 high, U16 low, int count) {
  const U16 mask = hn::Set(u16, static_cast<uint16_t>(0x0101 * ((1 << count) - 1)));
  return hn::Xor(high, hn::And(hn::Xor(high, low), mask));
}

// Each lane holds the bytes of two pixels. What a shift carries between them is masked off again.
template <Split Form>
HWY_INLINE void store_pixels(U16 r, U16 g, U16 b, uint32_t* pixels) {
  using hn::ShiftLeft;
  using hn::ShiftRight;
  U16 first = b;
  U16 second = g;
  U16 third = r;
  if constexpr (Form == Split::LowSix) {
    first = join_bits(ShiftLeft<6>(g), r, 6);
    second = join_bits(ShiftLeft<4>(b), ShiftRight<2>(g), 4);
    third = join_bits(join_bits(b, ShiftRight<2>(g), 6), ShiftRight<4>(join_bits(r, b, 6)), 4);
  } else if constexpr (Form == Split::TopSix) {
    first = join_bits(ShiftLeft<4>(g), ShiftRight<2>(r), 6);
    second = join_bits(ShiftLeft<2>(b), ShiftRight<4>(g), 4);
    third = join_bits(join_bits(ShiftLeft<6>(b), ShiftLeft<4>(g), 6),
                      join_bits(ShiftLeft<2>(r), ShiftRight<6>(b), 2), 4);
  }
  hn::StoreInterleaved4(hn::BitCast(u8, first), hn::BitCast(u8, second), hn::BitCast(u8, third),
                        hn::Zero(u8), u8, reinterpret_cast<uint8_t*>(pixels));
}

// Even and odd pixels are worked on apart. Each then lines up with the chroma, lane for lane.
template <bool Paired, Split Form>
struct YuvConverter {
  static constexpr bool kPaired = Paired;
  static constexpr size_t kSampleBytes = 1;
  static constexpr size_t kPixels = kBytes;

  explicit YuvConverter(const ByteMatrix& m)
      : luma(set16(m.luma)),
        offset(set16(m.offset)),
        red_v(set16(m.red_v)),
        green_u(set16(m.green_u)),
        green_v(set16(m.green_v)),
        blue_u(set16(m.blue_u)) {}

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
    store_pixels<Form>(bytes(even, odd, hn::MulFixedPoint15(cr, red_v)), bytes(even, odd, green),
                       bytes(even, odd, hn::MulFixedPoint15(cb, blue_u)), pixels);
  }

  [[nodiscard]] HWY_INLINE I16 scaled(U16 shifted) const {
    const I16 sample = hn::And(hn::BitCast(i16, shifted), set16(0x7F80));
    return hn::Add(hn::MulFixedPoint15(sample, luma), offset);
  }

  static HWY_INLINE U16 bytes(I16 even, I16 odd, I16 chroma) {
    const I16 top = set16(0x3FFF);
    const I16 low = hn::ShiftRight<6>(clamp16(hn::SaturatedAdd(even, chroma), top));
    const I16 high = hn::ShiftLeft<2>(clamp16(hn::SaturatedAdd(odd, chroma), top));
    return hn::BitCast(u16, hn::OrAnd(low, high, set16(0xFF00)));
  }

  I16 luma;
  I16 offset;
  I16 red_v;
  I16 green_u;
  I16 green_v;
  I16 blue_u;
};

// As YuvConverter, in 32-bit lanes. It gives the levels that ApplyMatrix and rounding would.
template <size_t SampleBytes, bool Paired, Split Form>
struct DeepConverter {
  static constexpr bool kPaired = Paired;
  static constexpr size_t kSampleBytes = SampleBytes;
  static constexpr size_t kPixels = kShorts;
  static constexpr int kShift = kMatrixShift + kWorkBits - 10;

  explicit DeepConverter(const LevelMatrix& m)
      : even_luma(pair_of(m.factors[0][0], 0)),
        odd_luma(pair_of(0, m.factors[0][0])),
        channels{Channel(m, 0), Channel(m, 1), Channel(m, 2)} {}

  // Samples as they are stored, one in each lane of `tag`.
  template <class D>
  static HWY_INLINE hn::Vec<D> load(D tag, const uint8_t* from) {
    using Sample = std::conditional_t<SampleBytes == 1, uint8_t, uint16_t>;
    const hn::Rebind<Sample, D> narrow;
    const auto stored =
        hn::BitCast(narrow, hn::LoadU(hn::Repartition<uint8_t, decltype(narrow)>(), from));
    if constexpr (std::is_same_v<Sample, hn::TFromD<D>>) {
      return stored;
    } else {
      return hn::PromoteTo(tag, stored);
    }
  }

  static HWY_INLINE I16 samples(U16 stored) {
    if (SampleBytes == 1) return hn::BitCast(i16, hn::ShiftLeft<6>(stored));
    return hn::And(hn::BitCast(i16, Paired ? hn::ShiftRight<2>(stored) : hn::ShiftLeft<4>(stored)),
                   set16(0x3FF0));
  }

  HWY_INLINE void convert(const uint8_t* y, const uint8_t* u, const uint8_t* v,
                          uint32_t* pixels) const {
    const I16 chroma =
        samples(Paired ? load(u16, u)
                       : hn::BitCast(u16, hn::Or(load(u32, u), hn::ShiftLeft<16>(load(u32, v)))));
    const I16 luma = samples(load(u16, y));
    const I32 even = multiply_pairs(luma, even_luma);
    const I32 odd = multiply_pairs(luma, odd_luma);
    const auto level = [&](const Channel& channel) HWY_ATTR {
      const I32 colour = hn::Add(multiply_pairs(chroma, channel.factors), channel.offset);
      const I32 low = hn::ShiftRight<kShift>(hn::Add(even, colour));
      const I32 high = hn::ShiftRight<kShift - 16>(hn::Add(odd, colour));
      const I16 both = hn::OddEven(hn::BitCast(i16, high), hn::BitCast(i16, low));
      return hn::BitCast(u16, clamp16(both, set16(1023)));
    };
    store_levels<10, Form>(level(channels[0]), level(channels[1]), level(channels[2]), pixels);
  }

  struct Channel {
    Channel(const LevelMatrix& m, size_t c)
        : factors(pair_of(m.factors[c][1], m.factors[c][2])),
          offset(hn::Set(i32, m.offsets[c] + (1 << (kShift - 1)))) {}

    I16 factors;
    I32 offset;
  };
  I16 even_luma;
  I16 odd_luma;
  std::array<Channel, 3> channels;
};

template <bool Paired, Split Form>
using DeepFromBytes = DeepConverter<1, Paired, Form>;
template <bool Paired, Split Form>
using DeepFromShorts = DeepConverter<2, Paired, Form>;

template <typename Converter, typename Matrix>
void convert_row(const Matrix& matrix, YuvRow row, size_t count, uint32_t* pixels) {
  constexpr size_t kSize = Converter::kSampleBytes;
  constexpr size_t kStep = Converter::kPixels;
  constexpr bool kPaired = Converter::kPaired;
  const Converter converter(matrix);
  const auto u_at = [&](size_t x) { return row.u + kSize * (kPaired ? x : x / 2); };
  const auto v_at = [&](size_t x) { return kPaired ? row.u : row.v + kSize * (x / 2); };
  size_t x = 0;
  for (; x + kStep <= count; x += kStep) {
    converter.convert(row.y + kSize * x, u_at(x), v_at(x), pixels + x);
    row.destination.prefetch(x, kStep);
    hwy::Prefetch(row.y + kSize * x + row.y_ahead);
    hwy::Prefetch(u_at(x) + row.chroma_ahead);
    if constexpr (!kPaired) hwy::Prefetch(v_at(x) + row.chroma_ahead);
  }
  if (x == count) return;
  std::array<std::array<uint8_t, kBytes>, 3> rest{};
  const size_t chroma_bytes = (count - x + 1) / 2 * kSize;
  std::memcpy(rest[0].data(), row.y + kSize * x, kSize * (count - x));
  std::memcpy(rest[1].data(), u_at(x), kPaired ? 2 * chroma_bytes : chroma_bytes);
  if constexpr (!kPaired) std::memcpy(rest[2].data(), v_at(x), chroma_bytes);
  converter.convert(rest[0].data(), rest[1].data(), rest[2].data(), pixels + x);
}

template <template <bool, Split> class Converter, typename Matrix>
void convert_yuv(const Matrix& matrix, YuvRow row, size_t count, Split split, uint32_t* pixels) {
  with_form(split, [&](auto form) HWY_ATTR {
    if (row.v == nullptr) return convert_row<Converter<true, form()>>(matrix, row, count, pixels);
    convert_row<Converter<false, form()>>(matrix, row, count, pixels);
  });
}

void YuvToPixels(const ByteMatrix& matrix, YuvRow row, size_t count, Split split,
                 uint32_t* pixels) {
  convert_yuv<YuvConverter>(matrix, row, count, split, pixels);
}

void DeepYuvToPixels(const LevelMatrix& matrix, YuvRow row, size_t count, Split split,
                     uint32_t* pixels) {
  if (row.bits == 8) return convert_yuv<DeepFromBytes>(matrix, row, count, split, pixels);
  convert_yuv<DeepFromShorts>(matrix, row, count, split, pixels);
}

template <int From, int To, Split Form>
void convert_rgb(RgbRow row, size_t count, uint32_t* pixels) {
  const auto convert = [&](const uint8_t* from, uint32_t* to) HWY_ATTR {
    const U32 words = load_bytes(u32, from);
    const auto level = [&](size_t c) HWY_ATTR {
      U32 value = hn::ShiftRightSame(words, row.shifts[c]);
      // Splitting masks each field anyway.
      if (From < To || Form == Split::None) value = hn::And(value, hn::Set(u32, (1U << From) - 1));
      return From < To ? hn::Or(hn::ShiftLeft<2>(value), hn::ShiftRight<6>(value)) : value;
    };
    hn::StoreU(pixel_bits<To, Form, 0>(level(0), level(1), level(2)), u32, to);
  };
  constexpr size_t kLine = 16;  // pixels
  size_t x = 0;
  for (; x + kLine <= count; x += kLine) {
    for (size_t at = x; at < x + kLine; at += kWords) convert(row.words + 4 * at, pixels + at);
    row.destination.prefetch(x, kLine);
    hwy::Prefetch(row.words + 4 * x + row.ahead);
  }
  std::array<uint8_t, 4 * kLine> rest{};
  std::memcpy(rest.data(), row.words + 4 * x, 4 * (count - x));
  for (size_t at = 0; x + at < count; at += kWords) convert(&rest[4 * at], pixels + x + at);
}

void RgbToPixels(RgbRow row, size_t count, int depth, Split split, uint32_t* pixels) {
  with_form(split, [&](auto form) HWY_ATTR {
    if (depth == 8) return convert_rgb<8, 8, form()>(row, count, pixels);
    if (row.bits == 8) return convert_rgb<8, 10, form()>(row, count, pixels);
    convert_rgb<10, 10, form()>(row, count, pixels);
  });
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

HWY_EXPORT(ApplyMatrix);
HWY_EXPORT(YuvToPixels);
HWY_EXPORT(DeepYuvToPixels);
HWY_EXPORT(RgbToPixels);
HWY_EXPORT(BlendPixels);

void apply_matrix(const LevelMatrix& matrix, const Planes& samples, size_t count,
                  const Planes& planes, Destination destination) {
  HWY_DYNAMIC_DISPATCH(ApplyMatrix)(matrix, samples, count, planes, destination);
}

void yuv_to_pixels(const ByteMatrix& matrix, YuvRow row, size_t count, Split split,
                   uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(YuvToPixels)(matrix, row, count, split, pixels);
}

void deep_yuv_to_pixels(const LevelMatrix& matrix, YuvRow row, size_t count, Split split,
                        uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(DeepYuvToPixels)(matrix, row, count, split, pixels);
}

void rgb_to_pixels(RgbRow row, size_t count, int depth, Split split, uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(RgbToPixels)(row, count, depth, split, pixels);
}

void blend_pixels(const uint8_t* argb, size_t count, int full, const Planes& planes) {
  HWY_DYNAMIC_DISPATCH(BlendPixels)(argb, count, full, planes);
}

}  // namespace lvds
#endif
