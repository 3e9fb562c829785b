// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/nv12_rows.h"

#include <algorithm>
#include <cstring>

#include "simd/interleave.h"

namespace lvds {
namespace {

// In pieces that stay in the cache, so that the display's memory gets only whole, wide stores.
constexpr int kPiece = 512;

template <typename Word>
void take_bytes(const uint8_t* in, int step, int shift, int count, uint8_t* out) {
  for (int i = 0; i < count; ++i) {
    Word word = 0;
    std::memcpy(&word, in + sizeof word * i * step, sizeof word);
    out[i] = static_cast<uint8_t>(word >> shift);
  }
}

// The top eight bits of `count` samples, `step` apart: in place if they are so, else in `room`.
const uint8_t* bytes_of(const Component& part, int x, int y, int step, int count, uint8_t* room) {
  const auto [word_bytes, shift, bits] = part.format;
  const uint8_t* in = part.at(x * step, std::min(y, part.y.samples - 1));
  if (word_bytes == 1 && step == 1) return in;
  (word_bytes == 1   ? take_bytes<uint8_t>
   : word_bytes == 2 ? take_bytes<uint16_t>
                     : take_bytes<uint32_t>)(in, step, shift + bits - 8, count, room);
  return room;
}

}  // namespace

void nv12_luma_row(const Source& source, int y, int width, uint8_t* out) {
  std::array<uint8_t, kPiece> room;
  for (int x = 0; x < width; x += kPiece) {
    const int count = std::min(kPiece, width - x);
    std::memcpy(out + x, bytes_of(source.components[0], x, y, 1, count, room.data()), count);
  }
}

void nv12_chroma_row(const Source& source, int y, int width, uint8_t* out) {
  const auto& [luma, u, v] = source.components;
  const int step = u.x.scale == luma.x.scale ? 2 : 1;
  const int row = u.y.scale == luma.y.scale ? 2 * y : y;
  std::array<std::array<uint8_t, kPiece>, 2> room;
  for (int x = 0; x < (width + 1) / 2; x += kPiece) {
    const int count = std::min(kPiece, (width + 1) / 2 - x);
    const std::array rows{bytes_of(u, x, row, step, count, room[0].data()),
                          bytes_of(v, x, row, step, count, room[1].data())};
    interleave(rows, count, out + 2 * x);
  }
}

}  // namespace lvds
