// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds sharp edges that cross a field's missing row at a slant. Interpolating them from straight
// above and below would turn them into stairs.
#pragma once

#include "picture/stages/field_rows.h"

namespace lvds {

class SlantedEdges {
 public:
  // For rows of at most `samples`, of which there are at least kShortestFieldRow.
  explicit SlantedEdges(size_t samples);

  // In a row whose pixels are `pitch` samples apart, at most 4. Of each two samples, only those
  // whose byte of `pair_mask` is set count. The result is valid until the next call.
  Slant find(const FieldRows& rows, FieldFormat format, size_t count, ptrdiff_t pitch,
             uint16_t pair_mask);

 private:
  size_t stride_;
  Aligned<uint8_t> rows_;  // above, below, and the two of the result
};

}  // namespace lvds
