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
  bool nearest = false;
};

struct Span {
  int start;
  int size;
};

Walk walk_of(const SampleAxis& axis, Span crop, Span target, Span visible, bool flip, bool plain) {
  const double ratio = static_cast<double>(crop.size) / target.size;
  const double inside = (visible.start - target.start + 0.5) * ratio;
  const double position = crop.start + (flip ? crop.size - inside : inside);
  Walk walk;
  // At 1:1 chroma is repeated, as the fused path does it, so that both give the same picture.
  walk.nearest = plain && !axis.field;
  walk.start = position * axis.scale + axis.offset + (walk.nearest ? 0 : axis.siting);
  walk.step = (flip ? -ratio : ratio) * axis.scale;
  walk.low = std::min(static_cast<int>(crop.start * axis.scale), axis.samples - 1);
  walk.high = std::clamp(static_cast<int>(std::ceil((crop.start + crop.size) * axis.scale)),
                         walk.low + 1, axis.samples);
  return walk;
}

Taps taps_at(const Walk& walk, int output) {
  const double centre = walk.start + output * walk.step;
  const auto inside = [&](double sample) {
    return std::clamp(static_cast<int>(sample), walk.low, walk.high - 1);
  };
  if (walk.nearest) return {inside(std::floor(centre)), {kUnitWeight}};

  const double radius = std::max(1.0, std::abs(walk.step));
  constexpr double kNoWeight = 1e-6;
  const int first = inside(std::ceil(centre - 0.5 - radius + kNoWeight));
  const int last = inside(std::floor(centre - 0.5 + radius - kNoWeight));
  const auto weight = [&](int sample) {
    return std::max(kNoWeight, radius - std::abs(sample + 0.5 - centre));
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
  const auto& [crop, target, visible, flip_x, flip_y] = placement;
  const bool plain = placement.one_to_one();
  rows_ = all_taps(walk_of(y, {crop.y, crop.height}, {target.y, target.height},
                           {visible.y, visible.height}, flip_y, plain),
                   visible.height);

  Walk walk = walk_of(x, {crop.x, crop.width}, {target.x, target.width}, {visible.x, visible.width},
                      flip_x, plain);
  if (walk.step == 1 && !x.field && x.scale == 1) {
    first_column_ = static_cast<int>(walk.start);
    columns_ = visible.width;
    return;
  }
  first_column_ = walk.low;
  columns_ = walk.high - walk.low;
  walk = {walk.start - walk.low, walk.step, 0, columns_, walk.nearest};
  // Four outputs must find their samples among eight: a step of at most 2.
  for (; std::abs(walk.step) > 2; ++halvings_) {
    walk = {walk.start / 2, walk.step / 2, 0, (walk.high + 1) / 2, false};
  }
  across_ = ColumnTable(all_taps(walk, visible.width));
}

void Scaler::halve(int16_t* row) const {
  auto count = static_cast<size_t>(columns_);
  for (int i = 0; i < halvings_; ++i) {
    row[count] = row[count - 1];
    count = (count + 1) / 2;
    halve_row(row, count);
  }
}

void Scaler::filter_row(const Component& component, int row, int16_t* samples) const {
  const Taps& down = rows_[row];
  filter_rows(component.at(first_column_, down.first), component.stride, component.format,
              down.weights, columns_, samples);
  halve(samples);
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
  filter_byte_pairs(first.at(first_column_, down.first), first.stride, down.weights, columns_,
                    samples[turn], samples[1 - turn]);
  for (int16_t* made : samples) halve(made);
}

void Scaler::scale_row(const Component& component, int row, int16_t* scratch, int16_t* out) const {
  if (across_.taps == 0) return filter_row(component, row, out);
  filter_row(component, row, scratch);
  resample_row(across_, scratch, out);
}

}  // namespace lvds
