// SPDX-License-Identifier: LGPL-2.1-or-later
// What the Highway kernels share. Like them, it is compiled once for each instruction set.
#if defined(LVDS_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LVDS_SIMD_INL_H
#undef LVDS_SIMD_INL_H
#else
#define LVDS_SIMD_INL_H
#endif

#ifndef LVDS_EACH_TARGET
#error "Include simd/each_target.h first, or this kernel will have no NEON on ARMv7."
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <cstring>

#if defined(LVDS_NEON_TARGET) && defined(HWY_TARGET_STR)
#undef HWY_ATTR
#define HWY_ATTR __attribute__((target(LVDS_NEON_TARGET)))
#endif

// Highway's own choice is shared by the whole process, whose other users may need VFPv4.
#ifdef LVDS_OPTIONAL_NEON
#include "simd/cpu.h"
#undef HWY_EXPORT
#undef HWY_DYNAMIC_DISPATCH
#define HWY_EXPORT(name) static_assert(true)
#define HWY_DYNAMIC_DISPATCH(name) \
  (lvds::has_neon() ? LVDS_OPTIONAL_NEON::name : HWY_STATIC_DISPATCH(name))
#endif

#undef LVDS_NEON
#undef LVDS_X86
#define LVDS_NEON (HWY_ARCH_ARM && HWY_TARGET != HWY_EMU128)
#define LVDS_X86 (HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3)

// For the loop over the vectors of a cache line. Emulated vectors are loops already.
#undef LVDS_UNROLL
#if HWY_TARGET == HWY_EMU128
#define LVDS_UNROLL _Pragma("GCC unroll 1")
#else
#define LVDS_UNROLL _Pragma("GCC unroll 4")
#endif

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<uint8_t> u8;
constexpr hn::ScalableTag<int16_t> i16;
constexpr hn::ScalableTag<uint16_t> u16;
constexpr hn::ScalableTag<int32_t> i32;
constexpr hn::ScalableTag<uint32_t> u32;
constexpr hn::ScalableTag<float> f32;
constexpr hn::Half<hn::ScalableTag<uint8_t>> half_u8;
constexpr hn::Half<hn::ScalableTag<int16_t>> half_i16;

using U8 = hn::Vec<hn::ScalableTag<uint8_t>>;
using I16 = hn::Vec<hn::ScalableTag<int16_t>>;
using U16 = hn::Vec<hn::ScalableTag<uint16_t>>;
using I32 = hn::Vec<hn::ScalableTag<int32_t>>;
using U32 = hn::Vec<hn::ScalableTag<uint32_t>>;
using F32 = hn::Vec<hn::ScalableTag<float>>;

// The build leaves out the targets whose width is not known at compile time.
constexpr size_t kBytes = hn::MaxLanes(u8);
constexpr size_t kShorts = kBytes / 2;
constexpr size_t kWords = kBytes / 4;
constexpr size_t kLine = 64;  // bytes of a cache line

HWY_INLINE I16 set16(int value) { return hn::Set(i16, static_cast<int16_t>(value)); }

// A video frame's rows can have any alignment.
template <class D>
HWY_INLINE hn::Vec<D> load_bytes(D tag, const uint8_t* from) {
  return hn::BitCast(tag, hn::LoadU(u8, from));
}

HWY_INLINE I16 clamp16(I16 value, I16 high) { return hn::Min(hn::Max(value, hn::Zero(i16)), high); }

HWY_INLINE U8 byte_distance(const uint8_t* a, const uint8_t* b) {
  const U8 one = hn::LoadU(u8, a);
  const U8 other = hn::LoadU(u8, b);
#if LVDS_NEON
  return U8(vabdq_u8(one.raw, other.raw));
#else
  return hn::Or(hn::SaturatedSub(one, other), hn::SaturatedSub(other, one));
#endif
}

// a[2i] b[2i] + a[2i+1] b[2i+1]
HWY_INLINE I32 multiply_pairs(I16 a, I16 b) {
  I32 odd = hn::Zero(i32);
  const I32 even = hn::ReorderWidenMulAccumulate(i32, a, b, hn::Zero(i32), odd);
  return hn::RearrangeToOddPlusEven(even, odd);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
