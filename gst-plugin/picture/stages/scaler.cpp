// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/scaler.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

// Output i is centred on sample position start + i * step, and reads samples low to high - 1.
struct Walk {
  double start = 0;
  double step = 0;
  int low = 0;
  int high = 0;
  ScaleMethod method = ScaleMethod::Bilinear;
};

struct Span {
  int start;
  int size;
};

Walk walk_of(const SampleAxis& axis, Span crop, Span target, Span visible, bool flip,
             const Placement& placement) {
  const double ratio = static_cast<double>(crop.size) / target.size;
  const double inside = (visible.start - target.start + 0.5) * ratio;
  const double position = crop.start + (flip ? crop.size - inside : inside);
  Walk walk{.method = placement.method};
  // At 1:1 chroma is repeated, as the fused path does it, so that both give the same picture.
  if (walk.method == ScaleMethod::Bilinear && placement.one_to_one() && !axis.field)
    walk.method = ScaleMethod::Nearest;
  walk.start =
      position * axis.scale + axis.offset + (walk.method == ScaleMethod::Nearest ? 0 : axis.siting);
  walk.step = (flip ? -ratio : ratio) * axis.scale;
  walk.low = std::min(static_cast<int>(crop.start * axis.scale), axis.samples - 1);
  walk.high = std::clamp(static_cast<int>(std::ceil((crop.start + crop.size) * axis.scale)),
                         walk.low + 1, axis.samples);
  return walk;
}

// Keys's cubic. This sharpness is swscale's; Catmull and Rom have -0.5.
double cubic(double x) {
  constexpr double kA = -0.6;
  return x < 1 ? ((kA + 2) * x - (kA + 3)) * x * x + 1 : kA * (((x - 5) * x + 8) * x - 4);
}

Taps taps_at(const Walk& walk, int output) {
  constexpr double kNoWeight = 1e-6;
  const double centre = walk.start + output * walk.step;
  const auto inside = [&](double sample) {
    return std::clamp(static_cast<int>(sample), walk.low, walk.high - 1);
  };
  const bool is_cubic = walk.method == ScaleMethod::Bicubic;
  const double width = std::max(1.0, std::abs(walk.step));
  Taps nearest{inside(std::floor(centre + kNoWeight)), {kUnitWeight}};
  const bool is_on_it = width == 1 && std::abs(nearest.first + 0.5 - centre) < kNoWeight;
  if (walk.method == ScaleMethod::Nearest || (is_on_it && std::abs(walk.step) == 1)) return nearest;

  const double radius = is_cubic ? 2 * width : width;
  const auto from = static_cast<int>(std::ceil(centre - 0.5 - radius + kNoWeight));
  const auto to = static_cast<int>(std::floor(centre - 0.5 + radius - kNoWeight));
  const int first = inside(from);
  const int last = inside(to);
  if (first == last) return nearest;
  // A triangle is cut at the picture's edge. For a cubic, the last sample stands for those beyond.
  const auto weight = [&](int sample) {
    if (!is_cubic) return std::max(kNoWeight, radius - std::abs(sample + 0.5 - centre));
    double sum = 0;
    for (int at = sample == first ? from : sample; at <= (sample == last ? to : sample); ++at)
      sum += cubic(std::abs(at + 0.5 - centre) / width);
    return sum;
  };
  double total = 0;
  for (int sample = first; sample <= last; ++sample) total += weight(sample);
  // Rounding the running sum makes the weights add up exactly, so flat areas stay flat.
  Taps taps{first, {}};
  double sum = 0;
  long given = 0;
  for (int sample = first; sample <= last; ++sample) {
    sum += weight(sample);
    const long due = std::lround(sum / total * kUnitWeight);
    if (due - given > kUnitWeight && sample != first && sample != last)
      return nearest;  // by rounding
    taps.weights.push_back(static_cast<int16_t>(due - given));
    given = due;
  }
  return taps;
}

std::vector<Taps> all_taps(const Walk& walk, int count) {
  std::vector<Taps> taps;
  taps.reserve(count);
  for (int i = 0; i < count; ++i) taps.push_back(taps_at(walk, i));
  return taps;
}

}  // namespace

Scaler::Scaler(const SampleAxis& x, const SampleAxis& y, const Placement& placement) {
  const auto& [crop, target, visible, flip_x, flip_y, method] = placement;
  rows_ = all_taps(walk_of(y, {crop.y, crop.height}, {target.y, target.height},
                           {visible.y, visible.height}, flip_y, placement),
                   visible.height);

  // Below the last row's centre, a cubic gives that row a weight over 1. The kernels take such a
  // weight only for the first row that they read.
  for (Taps& row : rows_) {
    row.upwards = row.weights.back() > kUnitWeight;
    if (!row.upwards) continue;
    row.first += static_cast<int>(row.weights.size()) - 1;
    std::ranges::reverse(row.weights);
  }

  Walk walk = walk_of(x, {crop.x, crop.width}, {target.x, target.width}, {visible.x, visible.width},
                      flip_x, placement);
  if (walk.step == 1 && !x.field && x.scale == 1) {
    first_column_ = static_cast<int>(walk.start);
    columns_ = visible.width;
    return;
  }
  first_column_ = walk.low;
  columns_ = walk.high - walk.low;
  walk = {walk.start - walk.low, walk.step, 0, columns_, walk.method};
  if (method == ScaleMethod::Nearest && std::abs(walk.step) > 2) {
    for (const Taps& taps : all_taps(walk, visible.width)) picks_.push_back(taps.first);
    std::ranges::sort(picks_);
    walk = {flip_x ? visible.width - 0.5 : 0.5, flip_x ? -1.0 : 1.0, 0, visible.width, method};
  }
  // Four outputs must find their samples among eight: a step of at most 2.
  for (; std::abs(walk.step) > 2; ++halvings_) {
    walk = {walk.start / 2, walk.step / 2, 0, (walk.high + 1) / 2, method};
  }
  across_ = ColumnTable(all_taps(walk, visible.width));
}

void Scaler::shorten(int16_t* row) const {
  for (size_t i = 0; i < picks_.size(); ++i) row[i] = row[picks_[i]];
  auto count = static_cast<size_t>(columns_);
  for (int i = 0; i < halvings_; ++i) {
    row[count] = row[count - 1];
    count = (count + 1) / 2;
    halve_row(row, count);
  }
}

void Scaler::filter_row(const Component& component, int row, int16_t* samples) const {
  const Taps& down = rows_[row];
  filter_rows(component.at(first_column_, down.first),
              down.upwards ? -component.stride : component.stride, component.format, down.weights,
              columns_, samples);
  shorten(samples);
}

void Scaler::filter_rows_of(const Component& first, const Component& second, int row,
                            const std::array<int16_t*, 2>& samples) const {
  const int turn = first.format.shift / 8;
  if (first.data != second.data || first.format != SampleFormat{2, 8 * turn, 8} ||
      second.format != SampleFormat{2, 8 - 8 * turn, 8}) {
    filter_row(first, row, samples[0]);
    return filter_row(second, row, samples[1]);
  }
  const Taps& down = rows_[row];
  filter_byte_pairs(first.at(first_column_, down.first),
                    down.upwards ? -first.stride : first.stride, down.weights, columns_,
                    samples[turn], samples[1 - turn]);
  for (int16_t* made : samples) shorten(made);
}

void Scaler::scale_row(const Component& component, int row, int16_t* scratch, int16_t* out) const {
  if (across_.taps == 0) return filter_row(component, row, out);
  filter_row(component, row, scratch);
  resample_row(across_, scratch, out);
}

}  // namespace lvds
