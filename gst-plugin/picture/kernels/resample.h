// The vector loops of the scaler that work along a row.
#pragma once

#include <span>

#include "picture/kernels/scale.h"

namespace lvds {

// An output is the weighted sum of consecutive samples.
struct Taps {
  int first = 0;
  std::vector<int16_t> weights;
};

// A row's taps, laid out for this CPU's vectors. A block of 128 bits is loaded from where `starts`
// says, and a byte shuffle picks each output's sample from it. The next sample is at the same place
// in the block that starts one later.
struct ColumnTable {
  ColumnTable() = default;
  // Each output has up to four taps, and starts within two samples of the one before.
  explicit ColumnTable(const std::vector<Taps>& columns);

  int taps = 0;  // 1 or 2, with eight outputs from a block; or 4, with four
  std::vector<uint32_t> starts;
  Aligned<int16_t> entries;  // for each vector, its shuffle and then its weights
};

void resample_row(const ColumnTable& table, const int16_t* in, int16_t* out);

// Two rows for one reading of the table.
void resample_rows(const ColumnTable& table, const std::array<const int16_t*, 2>& in,
                   const std::array<int16_t*, 2>& out);

}  // namespace lvds
