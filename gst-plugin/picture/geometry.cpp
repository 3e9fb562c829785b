// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/geometry.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

// Far beyond any panel, and small enough that a sum of two cannot overflow.
int bounded(double value) { return static_cast<int>(std::clamp(std::round(value), -1e8, 1e8)); }

}  // namespace

Orientation combined(const Orientation& first, const Orientation& second) {
  return {first.transpose != second.transpose,
          second.flip_x != (second.transpose ? first.flip_y : first.flip_x),
          second.flip_y != (second.transpose ? first.flip_x : first.flip_y)};
}

Rect intersect(const Rect& a, const Rect& b) {
  const auto end = [](int start, int size) { return static_cast<double>(start) + size; };
  const int x = std::max(a.x, b.x);
  const int y = std::max(a.y, b.y);
  const Rect both{x, y, bounded(std::min(end(a.x, a.width), end(b.x, b.width)) - x),
                  bounded(std::min(end(a.y, a.height), end(b.y, b.height)) - y)};
  return both.empty() ? Rect{} : both;
}

Rect fit(double aspect, const Rect& area) {
  const auto side = [](double exact, int room) {
    // 16:9 on 1366x768 misses by under a pixel; a bar that thin would only look like a fault.
    return exact > room - 1.0 ? room : std::max(1, bounded(exact));
  };
  const int width = side(area.height * aspect, area.width);
  const int height = side(area.width / aspect, area.height);
  return {area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height};
}

Rect cover(double aspect, const Rect& area) {
  const auto spare = [](double exact, int room) {
    return 2 * std::max(0, bounded((exact - room) / 4));
  };
  const int x = spare(area.height * aspect, area.width);
  const int y = spare(area.width / aspect, area.height);
  return {area.x - x, area.y - y, area.width + 2 * x, area.height + 2 * y};
}

Rect project(const Rect& part, const Rect& from, const Rect& to) {
  const double scale_x = static_cast<double>(to.width) / from.width;
  const double scale_y = static_cast<double>(to.height) / from.height;
  return {bounded(to.x + (static_cast<double>(part.x) - from.x) * scale_x),
          bounded(to.y + (static_cast<double>(part.y) - from.y) * scale_y),
          bounded(part.width * scale_x), bounded(part.height * scale_y)};
}

Rect turned(Rect part, const Orientation& turn, const Rect& whole) {
  if (turn.transpose) part = {part.y, part.x, part.height, part.width};
  return {whole.x + (turn.flip_x ? whole.width - part.x - part.width : part.x),
          whole.y + (turn.flip_y ? whole.height - part.y - part.height : part.y), part.width,
          part.height};
}

Rect source_part(const Rect& shown, const Rect& crop, const Orientation& turn, const Rect& target) {
  Rect part = intersect(shown, target);
  if (part.empty()) return {};
  part = turned({part.x - target.x, part.y - target.y, part.width, part.height},
                {false, turn.flip_x, turn.flip_y}, {0, 0, target.width, target.height});
  if (turn.transpose) part = {part.y, part.x, part.height, part.width};
  const int64_t width = turn.transpose ? target.height : target.width;
  const int64_t height = turn.transpose ? target.width : target.height;
  const auto down = [](int64_t at, int to, int64_t from) {
    return static_cast<int>(at * to / from);
  };
  const auto up = [](int64_t at, int to, int64_t from) {
    return static_cast<int>((at * to + from - 1) / from);
  };
  const int x = down(part.x, crop.width, width);
  const int y = down(part.y, crop.height, height);
  return {crop.x + x, crop.y + y, up(part.x + part.width, crop.width, width) - x,
          up(part.y + part.height, crop.height, height) - y};
}

Rect filtered_part(const Rect& shown, const Rect& crop, const Orientation& turn,
                   const Rect& target) {
  // A tap reaches two pixels of the panel, or two chroma samples of a field, of four rows each.
  constexpr int kPanelReach = 2;
  constexpr int kSourceReach = 10;
  const auto grown = [](const Rect& rect, int by) {
    return Rect{rect.x - by, rect.y - by, rect.width + 2 * by, rect.height + 2 * by};
  };
  const Rect part = source_part(grown(shown, kPanelReach), crop, turn, target);
  if (part.empty()) return {};
  return intersect(grown(part, kSourceReach),
                   {0, 0, crop.x + crop.width + kSourceReach, crop.y + crop.height + kSourceReach});
}

}  // namespace lvds
