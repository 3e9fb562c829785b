// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simd/bit_shuffle.h"

#include <algorithm>
#include <array>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/bit_shuffle.cpp"
#include "simd/each_target.h"
#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

using Terms = std::span<const BitShuffle::Term>;

constexpr size_t kChunk = 512;

// One term at a time over a chunk in the cache, so that the inner loop has no branch.
template <typename Word>
void shuffle_chunk(const uint8_t* in, size_t count, Terms terms, uint64_t inverted, Word* out) {
  const hn::ScalableTag<Word> tag;
  const size_t lanes = hn::Lanes(tag);
  for (size_t x = 0; x < count; x += lanes) {
    hn::Store(hn::Set(tag, static_cast<Word>(inverted)), tag, out + x);
  }
  for (const BitShuffle::Term term : terms) {
    const auto mask = hn::Set(tag, static_cast<Word>(term.mask));
    const int left = std::max(term.shift, 0);
    const int right = std::max(-term.shift, 0);
    for (size_t x = 0; x < count; x += lanes) {
      const auto word = load_bytes(tag, in + x * sizeof(Word));
      const auto moved = hn::ShiftRightSame(hn::ShiftLeftSame(word, left), right);
      hn::Store(hn::Xor(hn::Load(tag, out + x), hn::And(moved, mask)), tag, out + x);
    }
  }
}

template <typename In, typename Out>
void shuffle_row(const uint8_t* in, size_t count, Terms terms, uint64_t inverted, uint8_t* out) {
  using Word = std::conditional_t<(sizeof(Out) > sizeof(In)), Out, In>;
  alignas(64) std::array<Word, kChunk> staged;
  alignas(64) std::array<Word, kChunk> result;
  while (count > 0) {
    constexpr size_t kLanes = kBytes / sizeof(Word);
    const size_t size = count < kLanes ? count : std::min(kChunk, count / kLanes * kLanes);
    const uint8_t* words = in;
    if (sizeof(In) < sizeof(Word) || size < kLanes) {
      std::fill_n(staged.begin(), kLanes, 0);
      for (size_t x = 0; x < size; ++x) {
        In word = 0;
        std::memcpy(&word, in + x * sizeof(In), sizeof(In));
        staged[x] = word;
      }
      words = reinterpret_cast<const uint8_t*>(staged.data());
    }
    shuffle_chunk(words, size, terms, inverted, result.data());
    if constexpr (sizeof(Out) == 2) {
      const hn::Rebind<uint16_t, decltype(i32)> narrow;
      auto* shorts = reinterpret_cast<uint16_t*>(staged.data());
      for (size_t x = 0; x < size; x += kWords) {
        const I32 wide = hn::BitCast(i32, hn::Load(u32, &result[x]));
        hn::StoreU(hn::DemoteTo(narrow, wide), narrow, shorts + x);
      }
    }
    if constexpr (sizeof(Out) == 3) {
      auto* bytes = reinterpret_cast<uint8_t*>(staged.data());
      for (size_t x = 0; x < size; ++x) std::memcpy(bytes + 3 * x, &result[x], 4);
    }
    std::memcpy(out, sizeof(Out) < 4 ? staged.data() : result.data(), size * sizeof(Out));
    in += size * sizeof(In);
    out += size * sizeof(Out);
    count -= size;
  }
}

void ShuffleBits(const uint8_t* in, size_t in_bytes, size_t count, Terms terms, uint64_t inverted,
                 uint8_t* out, size_t out_bytes) {
  const auto shuffle = in_bytes == 8    ? shuffle_row<uint64_t, uint64_t>
                       : out_bytes == 8 ? shuffle_row<uint32_t, uint64_t>
                       : out_bytes == 3 ? shuffle_row<uint32_t, std::array<uint8_t, 3>>
                       : out_bytes == 2 ? shuffle_row<uint32_t, uint16_t>
                                        : shuffle_row<uint32_t, uint32_t>;
  shuffle(in, count, terms, inverted, out);
}

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(ShuffleBits);

void BitShuffle::copy_bit(int from, int to) {
  auto term = std::find_if(terms_.begin(), terms_.end(),
                           [&](const Term& known) { return known.shift == to - from; });
  if (term == terms_.end()) term = terms_.insert(term, {to - from, 0});
  term->mask |= uint64_t{1} << to;
}

void BitShuffle::copy_field(int from, int from_bits, int to, int to_bits) {
  for (int i = 0; i < to_bits; ++i)
    copy_bit(from + from_bits - 1 - i % from_bits, to + to_bits - 1 - i);
}

void BitShuffle::apply(const void* in, size_t count, void* out) const {
  HWY_DYNAMIC_DISPATCH(ShuffleBits)
  (static_cast<const uint8_t*>(in), in_bytes_, count, terms_, inverted_, static_cast<uint8_t*>(out),
   out_bytes_);
}

}  // namespace lvds
#endif
