// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/source.h"

#include <algorithm>
#include <cstring>
#include <string_view>
#include <utility>

namespace lvds {
namespace {

size_t stored_bytes(const Component& component) { return component.format.bits > 8 ? 2 : 1; }

template <typename Word, typename Sample>
void transpose(const Component& from, uint8_t* to) {
  constexpr int kTile = 32;
  const int rows = from.y.samples;
  const int columns = from.x.samples;
  const int shift = from.format.shift;
  const unsigned mask = (1U << from.format.bits) - 1;
  for (int top = 0; top < rows; top += kTile) {
    for (int x = 0; x < columns; ++x) {
      const uint8_t* in = from.at(x, top);
      const ptrdiff_t stride = from.stride;
      uint8_t* out = to + (static_cast<size_t>(x) * rows + top) * sizeof(Sample);
      for (int y = std::min(kTile, rows - top); y > 0; --y, in += stride, out += sizeof(Sample)) {
        Word word = 0;
        std::memcpy(&word, in, sizeof word);
        const auto sample = static_cast<Sample>(word >> shift & mask);
        std::memcpy(out, &sample, sizeof sample);
      }
    }
  }
}

template <typename Sample>
void transpose_to(const Component& from, uint8_t* to) {
  if (from.format.word_bytes == 1) return transpose<uint8_t, Sample>(from, to);
  if (from.format.word_bytes == 2) return transpose<uint16_t, Sample>(from, to);
  transpose<uint32_t, Sample>(from, to);
}

}  // namespace

Source field_of(Source source, int field) {
  for (Component& component : source.components) {
    SampleAxis& y = component.y;
    if (y.samples < 2) continue;
    component.data += field * component.stride;
    component.stride *= 2;
    y = {(y.samples + 1 - field) / 2, y.scale / 2, y.offset / 2 + 0.25 - field / 2.0, 0, true};
  }
  return source;
}

Source with_woven_chroma(Source source, const Rect& part, std::vector<uint8_t>& storage) {
  const auto [luma, u, v] = source.components;
  if (u.y.scale == 1) return source;
  const size_t row_bytes = static_cast<size_t>(u.x.samples) * u.format.word_bytes;
  storage.resize(2 * row_bytes * luma.y.samples);
  for (size_t c = 1; c < 3; ++c) {
    Component& chroma = source.components[c];
    const bool is_shared = c == 2 && u.data == v.data;
    uint8_t* rows = &storage[(is_shared ? 0 : c - 1) * row_bytes * luma.y.samples];
    for (int y = part.y; y < part.y + part.height && !is_shared; ++y) {
      const int own = y / 4 * 2 + y % 2;
      std::memcpy(rows + y * row_bytes,
                  chroma.at(0, own < u.y.samples ? own : std::max(0, own - 2)), row_bytes);
    }
    chroma = {rows, static_cast<ptrdiff_t>(row_bytes), chroma.format, chroma.x, luma.y};
  }
  return source;
}

Source transposed(const Source& source, std::vector<uint8_t>& storage) {
  const auto size_of = [](const Component& c) {
    return stored_bytes(c) * c.x.samples * c.y.samples;
  };
  size_t size = 0;
  for (const Component& component : source.components) size += size_of(component);
  storage.resize(size);

  Source result = source;
  result.crop = {source.crop.y, source.crop.x, source.crop.height, source.crop.width};
  uint8_t* next = storage.data();
  for (Component& component : result.components) {
    const auto bytes = static_cast<int>(stored_bytes(component));
    (bytes == 1 ? transpose_to<uint8_t> : transpose_to<uint16_t>)(component, next);
    component = {next,
                 static_cast<ptrdiff_t>(component.y.samples) * bytes,
                 {bytes, 0, component.format.bits},
                 component.y,
                 component.x};
    next += size_of(component);
  }
  return result;
}

size_t fingerprint(const uint8_t* first_row, ptrdiff_t stride, size_t row_bytes, int rows) {
  size_t hash = 0;
  for (int y = 0; y < rows; ++y) {
    const std::string_view row(reinterpret_cast<const char*>(first_row + y * stride), row_bytes);
    hash = hash * 31 + std::hash<std::string_view>{}(row);
  }
  return hash;
}

size_t fingerprint(const Source& source) {
  size_t hash = 0;
  const uint8_t* last = nullptr;
  for (const Component& part : source.components) {
    if (std::exchange(last, part.data) == part.data) continue;
    const size_t bytes = static_cast<size_t>(part.x.samples) * part.format.word_bytes;
    hash = hash * 31 + fingerprint(part.data, part.stride, bytes, part.y.samples);
  }
  if (const auto& alpha = source.alpha; alpha && alpha->data != last) {
    const size_t bytes = static_cast<size_t>(alpha->x.samples) * alpha->format.word_bytes;
    hash = hash * 31 + fingerprint(alpha->data, alpha->stride, bytes, alpha->y.samples);
  }
  return hash;
}

}  // namespace lvds
