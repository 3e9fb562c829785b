// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/progress.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "panel/error.h"

namespace lvds::tool {
namespace {

constexpr uint64_t kLongBytes = 50'000'000;
constexpr uint64_t kColumns = 40;

}  // namespace

Progress::Progress(uint64_t total_bytes, bool forced)
    : total_(total_bytes),
      step_(total_ > 0 ? total_ / 100 : kLongBytes),
      next_(forced ? 0 : step_),
      shown_(forced || (isatty(STDERR_FILENO) != 0 && (total_ == 0 || total_ >= kLongBytes))) {}

Progress::~Progress() {
  if (drawn_) std::fputs("\r\033[K", stderr);
}

void Progress::advance(uint64_t bytes) {
  done_ += bytes;
  if (!shown_ || (done_ < next_ && done_ != total_)) return;
  next_ = done_ + step_;
  drawn_ = true;
  std::string bar;
  if (total_ > 0) {
    const uint64_t percent = std::min(done_, total_) * 100 / total_;
    const uint64_t filled = percent * kColumns / 100;
    bar = cat('[', std::string(filled, '#'), std::string(kColumns - filled, '.'), "] ", percent,
              "% ");
  }
  std::fputs(cat('\r', bar, done_ / 1'000'000, " MB").c_str(), stderr);
}

}  // namespace lvds::tool
