// SPDX-License-Identifier: LGPL-2.1-or-later
// NEON's widening and narrowing steps, on whole vectors. ARMv7 has them only for halves, which GCC
// parts and joins by way of the stack. Assembly can name the halves of one register, as %e and %f.
// It is compiled once for each instruction set.
#if defined(LVDS_NEON_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LVDS_NEON_INL_H
#undef LVDS_NEON_INL_H
#else
#define LVDS_NEON_INL_H
#endif

#include "simd/simd-inl.h"

#if LVDS_NEON
HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// The lower and the upper four lanes.
struct Halves {
  int32x4_t low;
  int32x4_t high;
};

// Each lane of `a` times lane `Lane` of `factors`.
template <int Lane>
HWY_INLINE Halves times(I16 a, int16x4_t factors) {
#if HWY_ARCH_ARM_V7
  Halves out;
  asm("vmull.s16 %q0, %e2, %P3[%c4]\n\tvmull.s16 %q1, %f2, %P3[%c4]"
      : "=&w"(out.low), "=w"(out.high)
      : "w"(a.raw), "x"(factors), "n"(Lane));
  return out;
#else
  return {vmull_lane_s16(vget_low_s16(a.raw), factors, Lane),
          vmull_high_lane_s16(a.raw, factors, Lane)};
#endif
}

template <int Lane>
HWY_INLINE Halves plus_times(Halves sum, I16 a, int16x4_t factors) {
#if HWY_ARCH_ARM_V7
  asm("vmlal.s16 %q0, %e2, %P3[%c4]\n\tvmlal.s16 %q1, %f2, %P3[%c4]"
      : "+&w"(sum.low), "+w"(sum.high)
      : "w"(a.raw), "x"(factors), "n"(Lane));
  return sum;
#else
  return {vmlal_lane_s16(sum.low, vget_low_s16(a.raw), factors, Lane),
          vmlal_high_lane_s16(sum.high, a.raw, factors, Lane)};
#endif
}

// a[i] b[i] + a[i + 4] b[i + 4]
HWY_INLINE int32x4_t folded(I16 a, I16 b) {
#if HWY_ARCH_ARM_V7
  int32x4_t sum;
  asm("vmull.s16 %q0, %e1, %e2\n\tvmlal.s16 %q0, %f1, %f2" : "=&w"(sum) : "w"(a.raw), "w"(b.raw));
  return sum;
#else
  return vmlal_high_s16(vmull_s16(vget_low_s16(a.raw), vget_low_s16(b.raw)), a.raw, b.raw);
#endif
}

HWY_INLINE int32x4_t plus_folded(int32x4_t sum, I16 a, I16 b) {
#if HWY_ARCH_ARM_V7
  asm("vmlal.s16 %q0, %e1, %e2\n\tvmlal.s16 %q0, %f1, %f2" : "+&w"(sum) : "w"(a.raw), "w"(b.raw));
  return sum;
#else
  return vmlal_high_s16(vmlal_s16(sum, vget_low_s16(a.raw), vget_low_s16(b.raw)), a.raw, b.raw);
#endif
}

// A function that shifts two vectors down, and narrows them into one.
#undef LVDS_NARROWING
#if HWY_ARCH_ARM_V7
#define LVDS_NARROWING(name, Narrow, Wide, instruction, intrinsic, suffix) \
  template <int Shift>                                                     \
  HWY_INLINE Narrow name(Wide low, Wide high) {                            \
    Narrow out;                                                            \
    asm(instruction " %e0, %q1, %3\n\t" instruction " %f0, %q2, %3"        \
        : "=&w"(out)                                                       \
        : "w"(low), "w"(high), "n"(Shift));                                \
    return out;                                                            \
  }
#else
#define LVDS_NARROWING(name, Narrow, Wide, instruction, intrinsic, suffix)               \
  template <int Shift>                                                                   \
  HWY_INLINE Narrow name(Wide low, Wide high) {                                          \
    return intrinsic##_high_n_##suffix(intrinsic##_n_##suffix(low, Shift), high, Shift); \
  }
#endif
LVDS_NARROWING(rounded_shorts, int16x8_t, int32x4_t, "vrshrn.i32", vrshrn, s32)
LVDS_NARROWING(held_shorts, uint16x8_t, int32x4_t, "vqshrun.s32", vqshrun, s32)
LVDS_NARROWING(rounded_held_shorts, uint16x8_t, int32x4_t, "vqrshrun.s32", vqrshrun, s32)
LVDS_NARROWING(held_bytes, uint8x16_t, int16x8_t, "vqshrun.s16", vqshrun, s16)
LVDS_NARROWING(cut_bytes, int8x16_t, int16x8_t, "vshrn.i16", vshrn, s16)

// The upper 16 bits of each sum.
HWY_INLINE I16 top_of_sum(Halves a, int32x4_t b) {
#if HWY_ARCH_ARM_V7
  int16x8_t out;
  asm("vaddhn.i32 %e0, %q1, %q3\n\tvaddhn.i32 %f0, %q2, %q3"
      : "=&w"(out)
      : "w"(a.low), "w"(a.high), "w"(b));
  return I16(out);
#else
  return I16(vaddhn_high_s32(vaddhn_s32(a.low, b), a.high, b));
#endif
}

// The lanes of `even` and `odd` by turns.
HWY_INLINE void store_by_turns(uint16x8_t even, uint16x8_t odd, uint16_t* to) {
#if HWY_ARCH_ARM_V7
  asm("vzip.16 %q0, %q1" : "+w"(even), "+w"(odd));
  vst1q_u16(to, even);
  vst1q_u16(to + 8, odd);
#else
  vst1q_u16(to, vzip1q_u16(even, odd));
  vst1q_u16(to + 8, vzip2q_u16(even, odd));
#endif
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
