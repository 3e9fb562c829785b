// SPDX-License-Identifier: LGPL-2.1-or-later
// Brings one component to the panel's resolution, a row at a time, with a filter that widens with
// the ratio.
#pragma once

#include "picture/kernels/resample.h"

namespace lvds {

enum class ScaleMethod { Bilinear, Bicubic, Nearest };

// The part `crop` of a frame, stretched over `target`, of which the panel shows `visible`.
struct Placement {
  Rect crop;
  Rect target;
  Rect visible;
  bool flip_x = false;
  bool flip_y = false;
  ScaleMethod method = ScaleMethod::Bilinear;

  [[nodiscard]] bool one_to_one() const {
    return crop.width == target.width && crop.height == target.height;
  }
  bool operator==(const Placement&) const = default;
};

class Scaler {
 public:
  Scaler(const SampleAxis& x, const SampleAxis& y, const Placement& placement);

  [[nodiscard]] size_t scratch_size() const { return padded(columns_); }

  // The component's one row that a row of the visible rectangle is made from; null for several.
  [[nodiscard]] const void* only_row(const Component& component, int row) const {
    return rows_[row].weights.size() == 1 ? component.at(0, rows_[row].first) : nullptr;
  }

  // Row `row` of the visible rectangle.
  void scale_row(const Component& component, int row, int16_t* scratch, int16_t* out) const;

  // The first half of that, which leaves the columns to across(). `samples` has scratch_size().
  void filter_row(const Component& component, int row, int16_t* samples) const;
  // For two components with the same axes, in one pass if their bytes take turns.
  void filter_rows_of(const Component& first, const Component& second, int row,
                      const std::array<int16_t*, 2>& samples) const;
  // It has no taps where the columns go through as they are.
  [[nodiscard]] const ColumnTable& across() const { return across_; }

 private:
  void shorten(int16_t* row) const;

  std::vector<Taps> rows_;
  int first_column_ = 0;
  int columns_ = 0;
  int halvings_ = 0;
  std::vector<int> picks_;  // in place of halvings, for Nearest
  ColumnTable across_;
};

}  // namespace lvds
