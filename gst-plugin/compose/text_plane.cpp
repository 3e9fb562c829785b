// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/text_plane.h"

#include <cstring>

#include "ext/drivers.h"
#include "picture/input/dma_frame.h"

namespace lvds {
namespace {

Rect bounds_of(const std::vector<Overlay>& overlays) {
  Rect all;
  for (const Overlay& overlay : overlays) {
    const Rect& one = overlay.place;
    if (all.empty()) all = one;
    const int x = std::min(all.x, one.x);
    const int y = std::min(all.y, one.y);
    all = {x, y, std::max(all.x + all.width, one.x + one.width) - x,
           std::max(all.y + all.height, one.y + one.height) - y};
  }
  return all;
}

// Both are premultiplied, with alpha in the fourth byte.
void lay_over(const uint8_t* over, size_t pixels, uint8_t* under) {
  for (size_t at = 0; at < 4 * pixels; ++at) {
    under[at] = static_cast<uint8_t>(
        std::min(255, over[at] + (under[at] * (255 - over[at | 3]) + 127) / 255));
  }
}

void make_straight(std::vector<uint8_t>& pixels) {
  for (size_t at = 0; at < pixels.size(); ++at) {
    const int alpha = pixels[at | 3];
    if (at % 4 != 3 && alpha != 0)
      pixels[at] = std::min(255, (pixels[at] * 255 + alpha / 2) / alpha);
  }
}

}  // namespace

bool TextPlane::update(const VideoFrame& frame, const OverlayLayout& layout, const Rect& panel) {
  std::vector<unsigned> serials = overlay_serials(frame);
  if (serials != serials_ || layout != layout_) {
    serials_ = std::move(serials);
    layout_ = layout;
    layer_ = {};
    box_ = bounds_of(subtitles_.place(frame, layout, panel));
  }
  return !box_.empty();
}

const ext::TextLayer& TextPlane::layer(const VideoFrame& frame, const Rect& panel,
                                       ext::Planes& planes) {
  if (layer_.surface) return layer_;
  // Drivers refuse a tiny plane, or hide it.
  const int least = std::max(16, planes.caps().least_side);
  Rect box{box_.x, box_.y, std::max(box_.width, least), std::max(box_.height, least)};
  box.x = std::min(box.x, panel.width - box.width);
  box.y = std::min(box.y, panel.height - box.height);
  layer_ = {planes.make_text(box.width, box.height),
            {1.0 * box.x, 1.0 * box.y, 1.0 * box.width, 1.0 * box.height}};
  if (!layer_.surface) return layer_;
  const std::vector<Overlay> overlays = subtitles_.place(frame, layout_, panel);
  const bool straight = ext::facts_of(planes.caps()).straight_alpha;
  std::vector<uint8_t> row(size_t{4} * box.width);  // the display's memory is never read
  for (int y = 0; y < box.height; ++y) {
    std::ranges::fill(row, 0);
    for (const auto& [pixels, stride, place] : overlays) {
      if (!place.has_row(box.y + y)) continue;
      const uint8_t* from = pixels + (box.y + y - place.y) * stride;
      uint8_t* to = &row[size_t{4} * (place.x - box.x)];
      if (&pixels == &overlays[0].pixels) {
        std::memcpy(to, from, size_t{4} * place.width);
      } else {
        lay_over(from, place.width, to);
      }
    }
    if (straight) make_straight(row);
    std::memcpy(layer_.surface->data + y * layer_.surface->stride, row.data(), row.size());
  }
  return layer_;
}

}  // namespace lvds
