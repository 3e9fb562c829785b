#include "picture/kernels/colour.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/kernels/deep_colour.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "picture/kernels/pixel_form-inl.h"
#include "simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// Even and odd pixels are worked on apart, in 32-bit lanes. It gives the levels that apply_matrix()
// and rounding would.
template <size_t SampleBytes, bool Paired, Split Form>
struct DeepConverter {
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

template <size_t Size, bool Paired, Split Form>
HWY_NOINLINE void deep_vectors(const LevelMatrix& matrix, const YuvRow& row, size_t count,
                               uint32_t* pixels) {
  const DeepConverter<Size, Paired, Form> converter(matrix);
  const YuvRow in = row;
  for (size_t x = 0; x < count; x += kShorts) {
    const uint8_t* u = in.u + Size * (Paired ? x : x / 2);
    const uint8_t* v = Paired ? u : in.v + Size * (x / 2);
    converter.convert(in.y + Size * x, u, v, pixels + x);
    in.destination.prefetch(x, kShorts);
    hwy::Prefetch(in.y + Size * x + in.y_ahead);
    hwy::Prefetch(u + in.chroma_ahead);
    if constexpr (!Paired) hwy::Prefetch(v + in.chroma_ahead);
  }
}

void DeepYuvToPixels(const LevelMatrix& matrix, const YuvRow& row, size_t count, Split split,
                     uint32_t* pixels) {
  with_form(split, [&](auto form) HWY_ATTR {
    const bool paired = row.v == nullptr;
    const auto of_bytes = paired ? deep_vectors<1, true, form()> : deep_vectors<1, false, form()>;
    const auto of_shorts = paired ? deep_vectors<2, true, form()> : deep_vectors<2, false, form()>;
    const auto convert = row.bits == 8 ? of_bytes : of_shorts;
    const size_t whole = count / kShorts * kShorts;
    convert(matrix, row, whole, pixels);
    if (whole != count) convert(matrix, RowEnd(row, whole, count).row, kShorts, pixels + whole);
  });
}

template <int From, Split Form>
HWY_NOINLINE void deep_rgb_lines(const RgbRow& row, size_t count, uint32_t* pixels) {
  const RgbRow in = row;
  for (size_t line = 0; line < count; line += kLine / 4) {
    LVDS_UNROLL
    for (size_t at = 0; at < kLine / 4; at += kWords) {
      const U32 words = load_bytes(u32, in.words + 4 * (line + at));
      const auto level = [&](size_t c) HWY_ATTR {
        U32 value = hn::ShiftRightSame(words, in.shifts[c]);
        // Splitting masks each field anyway.
        if (From == 8 || Form == Split::None)
          value = hn::And(value, hn::Set(u32, (1U << From) - 1));
        return From == 8 ? hn::Or(hn::ShiftLeft<2>(value), hn::ShiftRight<6>(value)) : value;
      };
      hn::StoreU(pixel_bits<10, Form, 0>(level(0), level(1), level(2)), u32, pixels + line + at);
    }
    in.destination.prefetch(line, kLine / 4);
    hwy::Prefetch(in.words + 4 * line + in.ahead);
  }
}

void DeepRgbToPixels(const RgbRow& row, size_t count, Split split, uint32_t* pixels) {
  with_form(split, [&](auto form) HWY_ATTR {
    const auto convert = row.bits == 8 ? deep_rgb_lines<8, form()> : deep_rgb_lines<10, form()>;
    const size_t whole = count / (kLine / 4) * (kLine / 4);
    convert(row, whole, pixels);
    if (whole == count) return;
    std::array<uint8_t, kLine> rest{};
    std::memcpy(rest.data(), row.words + 4 * whole, 4 * (count - whole));
    convert({rest.data(), row.shifts}, kLine / 4, pixels + whole);
  });
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(DeepYuvToPixels);
HWY_EXPORT(DeepRgbToPixels);

void deep_yuv_to_pixels(const LevelMatrix& matrix, const YuvRow& row, size_t count, Split split,
                        uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(DeepYuvToPixels)(matrix, row, count, split, pixels);
}

void deep_rgb_to_pixels(const RgbRow& row, size_t count, Split split, uint32_t* pixels) {
  HWY_DYNAMIC_DISPATCH(DeepRgbToPixels)(row, count, split, pixels);
}

}  // namespace lvds
#endif
