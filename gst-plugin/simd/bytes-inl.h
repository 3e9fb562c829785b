// SPDX-License-Identifier: LGPL-2.1-or-later
// Between bytes and wider lanes. NEON and SSSE3 do each of these in an instruction or two that
// Highway 1.0 has no name for. It is compiled once for each instruction set.
#if defined(LVDS_BYTES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LVDS_BYTES_INL_H
#undef LVDS_BYTES_INL_H
#else
#define LVDS_BYTES_INL_H
#endif

#include "simd/neon-inl.h"

#include <utility>

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// x86 shuffles and narrows within blocks of 128 bits.
constexpr size_t kBlocks = kBytes / 16;
static_assert(kBlocks <= 2, "include simd/each_target.h");

// A vector's worth of bytes, in two vectors of shorts.
struct Widened {
  I16 first;
  I16 second;
};

// `second` is for the upper block, where there is one.
HWY_INLINE U8 load_blocks(const void* first, [[maybe_unused]] const void* second) {
#if HWY_TARGET == HWY_AVX2
  return hn::Combine(u8, hn::LoadU(half_u8, static_cast<const uint8_t*>(second)),
                     hn::LoadU(half_u8, static_cast<const uint8_t*>(first)));
#else
  return hn::LoadU(u8, static_cast<const uint8_t*>(first));
#endif
}

// For the assembly, see neon-inl.h.
HWY_INLINE U8 shuffled(U8 bytes, U8 indices) {
#if LVDS_NEON && HWY_ARCH_ARM_V7
  uint8x16_t out;
  asm("vtbl.8 %e0, {%e1, %f1}, %e2\n\tvtbl.8 %f0, {%e1, %f1}, %f2"
      : "=&w"(out)
      : "w"(bytes.raw), "w"(indices.raw));
  return U8(out);
#else
  return hn::TableLookupBytes(bytes, indices);
#endif
}

// Half a vector of bytes, shifted up by 1 to 8 bits.
template <int Shift>
HWY_INLINE I16 load_raised(const uint8_t* from) {
#if LVDS_NEON
  return hn::BitCast(i16, U16(vshll_n_u8(vld1_u8(from), Shift)));
#else
  return hn::ShiftLeft<Shift>(hn::PromoteTo(i16, hn::LoadU(half_u8, from)));
#endif
}

// The lower and the upper half, shifted up to 15 bits.
HWY_INLINE Widened load_halves(const uint8_t* from) {
#if LVDS_NEON
  const uint8x16_t bytes = vld1q_u8(from);
  return {hn::BitCast(i16, U16(vshll_n_u8(vget_low_u8(bytes), 7))),
          hn::BitCast(i16, U16(vshll_n_u8(vget_high_u8(bytes), 7)))};
#else
  return {load_raised<7>(from), load_raised<7>(from + kShorts)};
#endif
}

// The even and the odd bytes, shifted up to 15 bits.
HWY_INLINE Widened load_turns(const uint8_t* from) {
#if LVDS_NEON
  const uint8x8x2_t bytes = vld2_u8(from);
  return {hn::BitCast(i16, U16(vshll_n_u8(bytes.val[0], 7))),
          hn::BitCast(i16, U16(vshll_n_u8(bytes.val[1], 7)))};
#else
  const U16 both = load_bytes(u16, from);
  return {hn::And(hn::BitCast(i16, hn::ShiftLeft<7>(both)), set16(0x7F80)),
          hn::And(hn::BitCast(i16, hn::ShiftRight<1>(both)), set16(0x7F80))};
#endif
}

#if LVDS_X86
// bytes[2i] times the low byte of `factors`, plus bytes[2i+1] times the high one. Both are signed.
HWY_INLINE I16 multiply_byte_pairs(U8 bytes, int factors) {
#if HWY_TARGET == HWY_AVX2
  return I16{_mm256_maddubs_epi16(bytes.raw, set16(factors).raw)};
#else
  return I16{_mm_maddubs_epi16(bytes.raw, set16(factors).raw)};
#endif
}
#endif

// As load_turns(), times `factor` / 32768.
HWY_INLINE Widened multiply_turns(const uint8_t* from, I16 factor) {
#if LVDS_X86
  // One multiplication picks a byte and shifts it. Its factors are signed, and have -128 only.
  const U8 both = hn::LoadU(u8, from);
  const Widened turns{multiply_byte_pairs(both, 0x0080), multiply_byte_pairs(both, 0x8000)};
  factor = hn::Neg(factor);
#else
  const Widened turns = load_turns(from);
#endif
  return {hn::MulFixedPoint15(turns.first, factor), hn::MulFixedPoint15(turns.second, factor)};
}

#if LVDS_X86
// In each block, the lanes of `first` and then those of `second`.
template <int Shift>
HWY_INLINE U8 packed(I16 first, I16 second) {
  if constexpr (Shift != 0) {
    first = hn::ShiftRight<Shift>(first);
    second = hn::ShiftRight<Shift>(second);
  }
#if HWY_TARGET == HWY_AVX2
  return U8{_mm256_packus_epi16(first.raw, second.raw)};
#else
  return U8{_mm_packus_epi16(first.raw, second.raw)};
#endif
}
#endif

// Shifts down, holds to 0 ... 255, and stores `lower` and then `upper`.
template <int Shift>
HWY_INLINE void store_halves(I16 lower, I16 upper, uint8_t* to) {
#if LVDS_NEON
  vst1q_u8(to, held_bytes<Shift>(lower.raw, upper.raw));
#elif HWY_TARGET == HWY_AVX2
  hn::StoreU(U8{_mm256_permute4x64_epi64(packed<Shift>(lower, upper).raw, 0xD8)}, u8, to);
#elif LVDS_X86
  hn::StoreU(packed<Shift>(lower, upper), u8, to);
#else
  hn::StoreU(hn::DemoteTo(half_u8, hn::ShiftRight<Shift>(lower)), half_u8, to);
  hn::StoreU(hn::DemoteTo(half_u8, hn::ShiftRight<Shift>(upper)), half_u8, to + kShorts);
#endif
}

// ARMv7's vector loads and stores take no offset, but can move their pointer on.
HWY_INLINE I16 load_next(const int16_t*& from) {
#if LVDS_NEON && HWY_ARCH_ARM_V7
  int16x8_t loaded;
  // GCC is not told what this reads, so it is for memory that the calling loop does not write.
  asm volatile("vld1.16 {%e0, %f0}, [%1]!" : "=w"(loaded), "+r"(from));
  return I16(loaded);
#else
  return hn::Load(i16, std::exchange(from, from + kShorts));
#endif
}

HWY_INLINE Widened load_two(const int16_t*& from) {
  const I16 first = load_next(from);
  return {first, load_next(from)};
}

// The eight bits from `Shift` up of each lane, those of `lower` first.
template <int Shift>
HWY_INLINE U8 byte_of(I16 lower, I16 upper) {
#if LVDS_NEON
  if constexpr (Shift != 0) return U8(vreinterpretq_u8_s8(cut_bytes<Shift>(lower.raw, upper.raw)));
#endif
  return hn::ConcatEven(u8, hn::BitCast(u8, hn::ShiftRight<Shift>(upper)),
                        hn::BitCast(u8, hn::ShiftRight<Shift>(lower)));
}

// As store_halves(), with the lanes of `even` and `odd` by turns.
template <int Shift>
HWY_INLINE void store_turns(I16 even, I16 odd, uint8_t* to) {
#if LVDS_NEON && HWY_ARCH_ARM_A64
  const auto narrow = [](I16 wide) {
    return vcombine_u8(vqshrun_n_s16(wide.raw, Shift), vdup_n_u8(0));
  };
  vst1q_u8(to, vzip1q_u8(narrow(even), narrow(odd)));
#elif LVDS_NEON
  vst2_u8(to, (uint8x8x2_t{{vqshrun_n_s16(even.raw, Shift), vqshrun_n_s16(odd.raw, Shift)}}));
#elif LVDS_X86
  alignas(16) static constexpr uint8_t kTurns[16]{0, 8,  1, 9,  2, 10, 3, 11,
                                                  4, 12, 5, 13, 6, 14, 7, 15};
  hn::StoreU(hn::TableLookupBytes(packed<Shift>(even, odd), hn::LoadDup128(u8, kTurns)), u8, to);
#else
  const I16 low = clamp16(hn::ShiftRight<Shift>(even), set16(255));
  const I16 high = clamp16(hn::ShiftRight<Shift>(odd), set16(255));
  hn::StoreU(hn::BitCast(u8, hn::Or(low, hn::ShiftLeft<8>(high))), u8, to);
#endif
}

// Undoes InterleaveLower and InterleaveUpper, which also work in 128-bit blocks.
HWY_INLINE I16 narrowed(I32 low, I32 high) {
#if LVDS_NEON  // on ARMv7, Highway 1.0.3's ReorderDemote2To swaps the halves
  return I16(vcombine_s16(vqmovn_s32(low.raw), vqmovn_s32(high.raw)));
#elif LVDS_X86
  return hn::ReorderDemote2To(i16, low, high);
#else
  return hn::Combine(i16, hn::DemoteTo(half_i16, high), hn::DemoteTo(half_i16, low));
#endif
}

HWY_INLINE I16 pair_of(int16_t first, int16_t second) {
  return hn::InterleaveLower(i16, hn::Set(i16, first), hn::Set(i16, second));
}

// `into`, with the bits of `mask` taken from `from`. It is one instruction on ARM.
HWY_INLINE U8 with_bits(U8 into, U8 from, uint8_t mask) {
  return hn::Xor(into, hn::And(hn::Xor(into, from), hn::Set(u8, mask)));
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
