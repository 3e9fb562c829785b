// SPDX-License-Identifier: LGPL-2.1-or-later
// How far the pipeline's clock is ahead of the steady one. Times are in nanoseconds.
#pragma once

#include <cstdint>
#include <optional>

namespace lvds {

// A sound card's clock may move in steps, so each reading is stale by up to one step:
//
//   offset  \   \   \   \     <- its upper edge is the true offset, and is read often
//            \   \   \   \    <- frames may come as late as its lower edge, so that one is used
//
// For a smooth clock the two edges are one.
class ClockOffset {
 public:
  // Takes the two clocks as read at one moment.
  int64_t add(int64_t clock, int64_t steady);
  // The clock may have stood still. The size of its steps is kept.
  void restart() { last_.reset(); }

 private:
  struct Reading {
    int64_t offset;
    int64_t steady;
  };
  std::optional<Reading> last_;
  int64_t upper_ = 0;
  int64_t step_ = 0;
};

}  // namespace lvds
