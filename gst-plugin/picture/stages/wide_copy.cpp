// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/wide_copy.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/stages/wide_copy.cpp"
#include "simd/each_target.h"
// The rest is compiled for each target.
#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

// On x86 only a streaming load fetches a whole line of write-combined memory.
HWY_INLINE hn::Vec<decltype(u8)> load_uncached(const uint8_t* from) {
  [[maybe_unused]] auto* vector = const_cast<uint8_t*>(from);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return {_mm512_stream_load_si512(vector)};
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  return {_mm256_stream_load_si256(reinterpret_cast<__m256i*>(vector))};
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_SSE4
  return {_mm_stream_load_si128(reinterpret_cast<__m128i*>(vector))};
#else
  return hn::Load(u8, from);
#endif
}

void WideCopy(const uint8_t* from, size_t bytes, uint8_t* to) {
  const size_t head = -reinterpret_cast<uintptr_t>(from) % kBytes;
  size_t at = head < bytes ? head : bytes;
  std::memcpy(to, from, at);
  for (; at + 4 * kBytes <= bytes; at += 4 * kBytes) {
    const auto first = load_uncached(from + at);
    const auto second = load_uncached(from + at + kBytes);
    const auto third = load_uncached(from + at + 2 * kBytes);
    const auto fourth = load_uncached(from + at + 3 * kBytes);
    hn::StoreU(first, u8, to + at);
    hn::StoreU(second, u8, to + at + kBytes);
    hn::StoreU(third, u8, to + at + 2 * kBytes);
    hn::StoreU(fourth, u8, to + at + 3 * kBytes);
  }
  for (; at + kBytes <= bytes; at += kBytes) hn::StoreU(load_uncached(from + at), u8, to + at);
  std::memcpy(to + at, from + at, bytes - at);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(WideCopy);

void wide_copy(const uint8_t* from, size_t bytes, uint8_t* to) {
  HWY_DYNAMIC_DISPATCH(WideCopy)(from, bytes, to);
}

}  // namespace lvds
#endif
