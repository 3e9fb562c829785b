// SPDX-License-Identifier: LGPL-2.1-or-later
// A frame's plane as rows of samples, whichever components share it.
#pragma once

#include <algorithm>
#include <cmath>

#include "picture/source.h"
#include "picture/stages/field_rows.h"

namespace lvds {

struct FieldPlane {
  // The plane of one of the source's components, whose samples must fill bytes or shorts.
  FieldPlane(const Source& source, const Component& component)
      : data(component.data),
        stride(component.stride),
        rows(component.y.samples),
        top(static_cast<int>(source.crop.y * component.y.scale)),
        end(std::min(rows, static_cast<int>(std::ceil((source.crop.y + source.crop.height) *
                                                      component.y.scale)))) {
    const SampleFormat& sample = component.format;
    const int bits = std::min(sample.bits, 12);
    if (bits > 8) format = {2, sample.shift % 16 + sample.bits - bits, bits};
    row_bytes = static_cast<size_t>(component.x.samples) * sample.word_bytes;
    for (const Component& other : source.components) {
      if (other.data != data) continue;
      row_bytes =
          std::max(row_bytes, static_cast<size_t>(other.x.samples) * other.format.word_bytes);
    }
  }

  [[nodiscard]] size_t samples() const { return row_bytes / format.bytes; }
  // Beyond the crop, it is the nearest row of the same field, if that has any.
  [[nodiscard]] const uint8_t* row(int y) const {
    if (y < top) y = top + ((top - y) & 1);
    if (y >= end) y = std::max(top, end - 1 - ((y - end + 1) & 1));
    return data + y * stride;
  }

  const uint8_t* data;
  ptrdiff_t stride;
  int rows;
  int top;  // of the rows in the crop
  int end;
  size_t row_bytes;
  FieldFormat format;
};

}  // namespace lvds
