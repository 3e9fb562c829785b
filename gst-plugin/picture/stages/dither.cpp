// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/dither.h"

namespace lvds {
namespace {

// The 4x4 Bayer matrix.
int bayer(int x, int y) {
  const auto two_by_two = [](int column, int row) { return ((column ^ row) & 1) * 2 + (row & 1); };
  return two_by_two(x, y) * 4 + two_by_two(x / 2, y / 2);
}

int reverse3(int value) { return (value & 1) << 2 | (value & 2) | (value & 4) >> 2; }

// Each pixel visits eight thresholds in bit-reversed order, which keeps its flicker fast. It holds
// each for two refreshes, one of either polarity, so the cell is left with no DC. Half of the
// pixels step on even refreshes and half on odd ones, so the pattern moves every time.
//
//   refresh     0 1 2 3 4 5 6 7 8 9 ...
//   one pixel   0 0 4 4 2 2 6 6 1 1
//   another     0 4 4 2 2 6 6 1 1 5
int frc_rank(int place, int64_t refresh) {
  const int start = 2 * reverse3(place / 2) + place % 2;
  return reverse3(static_cast<int>((refresh + start) % kFrcPeriod) / 2);
}

}  // namespace

Thresholds dither_thresholds(Dither dither, int bits, int y, int64_t refresh) {
  const int step = 1 << (kWorkBits - bits);
  Thresholds thresholds{};
  for (int x = 0; x < std::ssize(thresholds); ++x) {
    int threshold = step / 2;
    if (dither == Dither::Spatial) threshold = step * (2 * bayer(x, y) + 1) / 32;
    if (dither == Dither::Frc) threshold = step * (2 * frc_rank(bayer(x, y), refresh) + 1) / 16;
    thresholds[x] = static_cast<int16_t>(threshold);
  }
  return thresholds;
}

}  // namespace lvds
