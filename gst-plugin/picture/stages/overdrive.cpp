// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/overdrive.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

constexpr double kPointStep = 255.0 / (kTablePoints - 1);
// In 8-bit levels: about what a codec's noise moves a still pixel by.
constexpr int kNoiseLevels = 3;
// The least part of a step that a cell is taken to make in a refresh.
constexpr double kSlowest = 0.1;

double level_at(size_t point) { return static_cast<double>(point) * kPointStep; }

// The part of a step that the cell makes in a refresh, as the table's unclipped entries imply it.
double response_of(const OverdriveTable& table) {
  double wanted = 0;
  double sent = 0;
  for (size_t from = 0; from < kTablePoints; ++from) {
    for (size_t to = 0; to < kTablePoints; ++to) {
      if (from == to || table[from][to] <= 0 || table[from][to] >= 255) continue;
      wanted += std::abs(level_at(to) - level_at(from));
      sent += std::abs(table[from][to] - level_at(from));
    }
  }
  return sent > 0 ? std::clamp(wanted / sent, kSlowest, 1.0) : 1;
}

// An entry of 0 or 255 stands for a drive that is out of range. Interpolating towards it would
// weaken the steps before it, so it is replaced by what the last entry in range leads to.
OverdriveTable unclipped(OverdriveTable table, double response) {
  for (size_t from = 0; from < kTablePoints; ++from) {
    for (const int way : {-1, 1}) {
      double gain = 1 / response;
      for (size_t to = from + way; to < kTablePoints; to += way) {
        double& entry = table[from][to];
        const double step = level_at(to) - level_at(from);
        const double expected = level_at(from) + gain * step;
        if (entry > 0 && entry < 255) gain = (entry - level_at(from)) / step;
        if ((entry >= 255 && expected > 255) || (entry <= 0 && expected < 0)) entry = expected;
      }
    }
  }
  return table;
}

// Whether every boost is the same part of its step, as in a table made from one response time.
bool has_slope(const OverdriveTable& table, double slope) {
  for (size_t from = 0; from < kTablePoints; ++from) {
    for (size_t to = 0; to < kTablePoints; ++to) {
      const double drive = level_at(to) + slope * (level_at(to) - level_at(from));
      if (std::abs(table[from][to] - drive) > 0.01) return false;
    }
  }
  return slope < 1;
}

}  // namespace

double step_response(double response_ms, double refresh_hz) {
  return 1 - std::pow(9.0, -1000 / refresh_hz / response_ms);
}

OverdriveTable table_from_times(const OverdriveTable& response_ms, double refresh_hz) {
  OverdriveTable table{};
  for (size_t from = 0; from < kTablePoints; ++from) {
    for (size_t to = 0; to < kTablePoints; ++to) {
      const double made = from == to ? 1 : step_response(response_ms[from][to], refresh_hz);
      const double drive = level_at(from) + (level_at(to) - level_at(from)) / made;
      table[from][to] = std::clamp(drive, 0.0, 255.0);
    }
  }
  return table;
}

OverdriveTable modelled_table(double response_ms, double refresh_hz) {
  OverdriveTable times{};
  for (auto& row : times) row.fill(response_ms);
  return table_from_times(times, refresh_hz);
}

// The boost is interpolated over two triangles a cell, split along the diagonal. Bilinear
// interpolation would mix the boosts on either side of the diagonal into it.
double drive_level(const OverdriveTable& table, double from, double to) {
  const size_t row = std::min(kTablePoints - 2, static_cast<size_t>(from / kPointStep));
  const size_t column = std::min(kTablePoints - 2, static_cast<size_t>(to / kPointStep));
  const double down = (from - level_at(row)) / kPointStep;
  const double across = (to - level_at(column)) / kPointStep;
  const auto boost = [&](size_t r, size_t c) { return r == c ? 0 : table[r][c] - level_at(c); };
  const double corner = across > down ? boost(row, column + 1) : boost(row + 1, column);
  return to + (1 - std::max(down, across)) * boost(row, column) + std::abs(across - down) * corner +
         std::min(down, across) * boost(row + 1, column + 1);
}

OverdriveStage::OverdriveStage(int width, int height, int full)
    : width_(width), stride_(padded(width) - kRowSlack), reached_(3 * stride_ * height) {
  rule_.full = static_cast<int16_t>(full);
  rule_.noise = static_cast<int16_t>(full * (2 * kNoiseLevels + 1) / 510);
}

void OverdriveStage::set_table(const OverdriveTable& table) {
  const double scale = rule_.full / 255.0;
  const auto level = [&](int index) { return std::min(255.0, index * 64 / scale); };
  const double response = response_of(table);
  const OverdriveTable drives = unclipped(table, response);
  const auto fraction = [](double part) {
    return static_cast<int16_t>(std::min(32767.0, part * 32768));
  };
  rule_.response = fraction(response);
  rule_.slope = fraction(1 / response - 1);
  rule_.table = nullptr;
  if (has_slope(drives, 1 / response - 1)) return;

  boosts_.resize(256 * 256);
  rule_.table = boosts_.data();
  for (int i = 0; i < 256 * 256; ++i) {
    const double to = level(i % 256);
    const double boost = std::clamp(drive_level(drives, level(i / 256), to) - to, -255.0, 255.0);
    boosts_[i] = static_cast<int16_t>(std::lround(boost * scale));
  }
}

void OverdriveStage::begin(bool new_picture) {
  pass_ = pass_ == Pass::None ? Pass::First : new_picture ? Pass::Boost : Pass::Settle;
  unsettled_ = false;
}

void OverdriveStage::apply(const Planes& planes, int y) {
  int16_t* reached = &reached_[3 * stride_ * y];
  bool unsettled = false;
  for (int16_t* row : planes) {
    if (pass_ == Pass::First) std::copy_n(row, width_, reached);
    if (pass_ == Pass::Boost) unsettled |= apply_boost(row, reached, width_, rule_);
    if (pass_ == Pass::Settle) unsettled |= settle(row, reached, width_, rule_);
    reached += stride_;
  }
  if (unsettled && !unsettled_) unsettled_ = true;
}

}  // namespace lvds
