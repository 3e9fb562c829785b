// SPDX-License-Identifier: LGPL-2.1-or-later
// The vector loops of the scaler that work along a row.
#pragma once

#include <vector>

#include "picture/kernels/colour.h"
#include "picture/kernels/scale.h"

namespace lvds {

// An output is the weighted sum of consecutive samples.
struct Taps {
  int first = 0;
  std::vector<int16_t> weights;
  bool upwards = false;  // rows only: from `first` to those above it
};

// A row's taps, laid out for this CPU's vectors. A block of 128 bits is loaded from where `starts`
// says, and a byte shuffle picks each output's sample from it. The next sample is at the same place
// in the block that starts one later.
struct ColumnTable {
  ColumnTable() = default;
  // Each output has up to eight taps, and starts within two samples of the one before.
  explicit ColumnTable(const std::vector<Taps>& columns);

  int taps = 0;                  // 1 or 2, with eight outputs from a block; or 4, 6 or 8, with four
  std::vector<uint32_t> starts;  // in bytes
  Aligned<int16_t> entries;      // for each vector, its shuffle and then its weights
};

void resample_row(const ColumnTable& table, const int16_t* in, int16_t* out);

// Whether resample_to_bytes() serves these.
inline bool can_fuse(const ColumnTable& luma, const ColumnTable& chroma,
                     const LevelMatrix& matrix) {
  return chroma.taps >= 2 && luma.taps >= chroma.taps && luma.taps <= 4 && matrix.sparse();
}

// resample_row() on Y, U and V, and matrix_to_bytes(), in one loop.
void resample_to_bytes(const ColumnTable& luma, const ColumnTable& chroma,
                       const LevelMatrix& matrix, const Planes& in, size_t count,
                       const BytePlanes& out);

}  // namespace lvds
