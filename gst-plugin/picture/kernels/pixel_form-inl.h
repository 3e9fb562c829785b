// Puts levels together as pixels, whole or split. It is compiled once for each instruction set.
#if defined(LVDS_PIXEL_FORM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LVDS_PIXEL_FORM_INL_H
#undef LVDS_PIXEL_FORM_INL_H
#else
#define LVDS_PIXEL_FORM_INL_H
#endif

#include "picture/rows.h"
#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// `size` bits of a level, from bit `from`, go to bit `to` of the pixel.
struct BitField {
  int from = 0;
  int size = 0;
  int to = 0;
};

// Part 0 of a split level is its six bits, and parts 1 and 2 are its pairs. orc/pack.h has the
// layout.
constexpr BitField field_of(int bits, Split form, int channel, int part) {
  const bool low = form == Split::LowSix;
  if (form == Split::None) {
    const int width = bits == 10 ? 10 : 8;
    return part == 0 ? BitField{0, bits, (3 - channel) * width - bits} : BitField{};
  }
  if (part == 0) return {low ? 0 : bits - 6, 6, 6 * channel};
  if (part == 1) return {low ? 6 : 2, 2, 21 + 2 * channel};
  return {low ? 8 : 0, 2, channel == 2 ? 18 : 28 + 2 * channel};
}

// The bits of each pixel from bit `Base` on, as many as a lane holds.
template <int Bits, Split Form, int Base, int Field = 0, class V>
HWY_INLINE V pixel_bits(V red, V green, V blue) {
  const hn::DFromV<V> tag;
  if constexpr (Field == 9) {
    return hn::Zero(tag);
  } else {
    constexpr BitField kField = field_of(Bits, Form, Field / 3, Field % 3);
    constexpr auto kMask =
        static_cast<hn::TFromV<V>>(((1U << kField.size) - 1) << kField.to >> Base);
    constexpr int kShift = kField.to - kField.from - Base;
    const V rest = pixel_bits<Bits, Form, Base, Field + 1>(red, green, blue);
    if constexpr (kMask == 0) {
      return rest;
    } else {
      V level = Field / 3 == 0 ? red : Field / 3 == 1 ? green : blue;
      if constexpr (kShift > 0) level = hn::ShiftLeft<kShift>(level);
      if constexpr (kShift < 0) level = hn::ShiftRight<-kShift>(level);
      return Form == Split::None ? hn::Or(rest, level)
                                 : hn::OrAnd(rest, level, hn::Set(tag, kMask));
    }
  }
}

template <int Bits, Split Form>
HWY_INLINE void store_levels(U16 red, U16 green, U16 blue, uint32_t* pixels) {
  hn::StoreInterleaved2(pixel_bits<Bits, Form, 0>(red, green, blue),
                        pixel_bits<Bits, Form, 16>(red, green, blue), u16,
                        reinterpret_cast<uint16_t*>(pixels));
}

// Calls `work` with `split` as a constant.
template <typename Work>
HWY_INLINE void with_form(Split split, const Work& work) {
  if (split == Split::LowSix) return work(std::integral_constant<Split, Split::LowSix>());
  if (split == Split::TopSix) return work(std::integral_constant<Split, Split::TopSix>());
  work(std::integral_constant<Split, Split::None>());
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
