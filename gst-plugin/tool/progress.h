// SPDX-License-Identifier: LGPL-2.1-or-later
// A progress bar on the standard error.
#pragma once

#include <cstdint>

namespace lvds::tool {

class Progress {
 public:
  // A `total` of 0 is not known. The bar is drawn only for a long job on a terminal, or if
  // `forced`.
  Progress(uint64_t total_bytes, bool forced);
  // Wipes the bar.
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void advance(uint64_t bytes);

 private:
  uint64_t total_;
  uint64_t step_;
  uint64_t done_ = 0;
  uint64_t next_;
  bool shown_;
  bool drawn_ = false;
};

}  // namespace lvds::tool
