// SPDX-License-Identifier: LGPL-2.1-or-later
// Software overdrive: the cell's response model, its tables, and the stage that applies them.
#pragma once

#include <atomic>

#include "panel/profile.h"
#include "picture/kernels/levels.h"

namespace lvds {

// The model: a cell nears the level that it is sent exponentially, and `response_ms` is its time
// from 10% to 90%. This is the part of a step that it makes in one refresh.
double step_response(double response_ms, double refresh_hz);

// The table that takes the model's cell to each level in one refresh, given each step's time.
OverdriveTable table_from_times(const OverdriveTable& response_ms, double refresh_hz);
OverdriveTable modelled_table(double response_ms, double refresh_hz);

// The level to send, 0 to 255, between the table's points. It is `to` where `from` equals `to`.
double drive_level(const OverdriveTable& table, double from, double to);

class OverdriveStage {
 public:
  OverdriveStage(int width, int height, int full);

  void set_table(const OverdriveTable& table);

  // A new picture is boosted; one that was sent before, and the very first, go out as they are.
  void begin(bool new_picture);
  void apply(const Planes& planes, int y);
  // Whether the last picture must be drawn again: to end its boost, or to follow slow cells.
  [[nodiscard]] bool unsettled() const { return unsettled_; }
  [[nodiscard]] int full() const { return rule_.full; }

 private:
  enum class Pass { None, First, Boost, Settle };

  size_t width_;
  size_t stride_;
  Aligned<int16_t> reached_;
  std::vector<int16_t> boosts_;
  BoostRule rule_{};
  Pass pass_ = Pass::None;
  std::atomic<bool> unsettled_ = false;
};

}  // namespace lvds
