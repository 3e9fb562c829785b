// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/alpha.h"

#include <cmath>
#include <cstring>

#include "picture/kernels/scale.h"

namespace lvds {
namespace {

// RGBA and its relatives stay in their form, for which the converter has a short cut.
Source words_on_black(Source source, const Component& alpha, const Rect& part,
                      Aligned<uint8_t>& storage) {
  const int columns = alpha.x.samples;
  const int shift = alpha.format.shift;
  const ptrdiff_t stride = ptrdiff_t{4} * columns;
  storage.resize(stride * alpha.y.samples);
  for (int y = part.y; y < part.y + part.height; ++y) {
    const uint8_t* in = alpha.at(0, y);
    uint8_t* out = &storage[y * stride];
    for (ptrdiff_t x = 0; x < columns; ++x) {
      uint32_t word = 0;
      std::memcpy(&word, in + 4 * x, 4);
      const uint32_t cover = word >> shift & 0xFF;
      const auto scaled = [cover](uint32_t two) {  // two bytes at once, rounded exactly
        const uint32_t product = (two & 0x00FF00FF) * cover + 0x00800080;
        return (product + (product >> 8 & 0x00FF00FF)) >> 8 & 0x00FF00FF;
      };
      word = scaled(word) | scaled(word >> 8) << 8;
      std::memcpy(out + 4 * x, &word, 4);
    }
  }
  for (Component& component : source.components) {
    component.data = storage.data();
    component.stride = stride;
  }
  return source;
}

// A row of the frame at 14 bits, with a sample for each pixel.
void read_row(const Component& component, int y, int columns, int16_t* row) {
  constexpr std::array<int16_t, 1> kOneRow{kUnitWeight};
  const int from = std::min(static_cast<int>(y * component.y.scale), component.y.samples - 1);
  filter_rows(component.at(0, from), 0, component.format, kOneRow, component.x.samples, row);
  if (component.x.scale == 1) return;
  for (int x = columns - 1; x > 0; --x) row[x] = row[x / 2];
}

}  // namespace

Source on_black(const Source& source, const Rect& part, Aligned<uint8_t>& storage) {
  if (!source.alpha) return source;
  const Component& alpha = *source.alpha;
  const ColourSpace& colour = source.colour;
  Source result = source;
  result.alpha.reset();
  if (!colour.yuv && colour.full_range && alpha.format.word_bytes == 4 && alpha.format.bits == 8) {
    return words_on_black(result, alpha, part, storage);
  }

  const int columns = alpha.x.samples;
  const size_t stride = 2 * padded(columns);
  const size_t plane = stride * alpha.y.samples;
  storage.resize(3 * plane);
  Aligned<int16_t> cover(padded(columns));
  const int opaque = full_level(alpha.format.bits);
  for (int y = part.y; y < part.y + part.height; ++y) {
    read_row(alpha, y, columns, cover.data());
    for (int x = 0; x < columns; ++x) {
      cover[x] = static_cast<int16_t>((cover[x] * ((1 << 29) / opaque) + 0x4000) >> 15);
    }
    for (size_t c = 0; c < 3; ++c) {
      const int black = (colour.yuv && c > 0 ? 128 : colour.full_range ? 0 : 16) << (kWorkBits - 8);
      auto* row = reinterpret_cast<int16_t*>(&storage[c * plane + y * stride]);
      read_row(source.components[c], y, columns, row);
      for (int x = 0; x < columns; ++x) {
        row[x] = static_cast<int16_t>(black + (((row[x] - black) * cover[x] + 0x2000) >> 14));
      }
    }
  }
  for (size_t c = 0; c < 3; ++c) {
    result.components[c] = {
        &storage[c * plane], static_cast<ptrdiff_t>(stride), {2, 0, kWorkBits}, alpha.x, alpha.y};
  }
  return result;
}

}  // namespace lvds
