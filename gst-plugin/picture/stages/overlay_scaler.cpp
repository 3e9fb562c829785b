// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/overlay_scaler.h"

#include "picture/stages/scaler.h"

namespace lvds {
namespace {

// An overlay's rows at another size, with the four samples of a pixel side by side.
class ScaledRows {
 public:
  ScaledRows(const Overlay& overlay, const Rect& target, const Rect& shown)
      : whole_{overlay.pixels,
               overlay.stride,
               {4, 0, 8},
               {overlay.place.width},
               {overlay.place.height}},
        scaler_(whole_.x, whole_.y, {{0, 0, whole_.x.samples, whole_.y.samples}, target, shown}),
        width_(shown.width),
        scratch_(scaler_.scratch_size()),
        planes_(4 * padded(shown.width)) {}

  void read(int y, Aligned<int16_t>& row) {
    const size_t stride = planes_.size() / 4;
    for (int c = 0; c < 4; ++c) {
      Component channel = whole_;
      channel.format.shift = 8 * c;
      scaler_.scale_row(channel, y, scratch_.data(), &planes_[c * stride]);
    }
    row.resize(4 * width_);
    for (size_t x = 0; x < width_; ++x) {
      for (size_t c = 0; c < 4; ++c) row[4 * x + c] = planes_[c * stride + x];
    }
  }

 private:
  Component whole_;
  Scaler scaler_;
  size_t width_;
  Aligned<int16_t> scratch_;
  Aligned<int16_t> planes_;
};

// `weight` is the lower row's, of 32768.
void store_between(const int16_t* upper, const int16_t* lower, int16_t weight, size_t count,
                   uint8_t* out) {
  for (size_t i = 0; i < count; ++i) {
    const auto twice = static_cast<int16_t>(2 * (lower[i] - upper[i]));
    const auto level = static_cast<int16_t>(upper[i] + (twice * weight >> 16) + 32);
    out[i] = static_cast<uint8_t>(level >> (kWorkBits - 8));
  }
}

}  // namespace

std::vector<uint32_t> scale_overlay(const Overlay& overlay, const Rect& target, const Rect& shown) {
  const auto width = static_cast<size_t>(shown.width);
  std::vector<uint32_t> pixels(width * shown.height);
  const auto row_of = [&](int y) { return reinterpret_cast<uint8_t*>(&pixels[y * width]); };
  Aligned<int16_t> upper;
  Aligned<int16_t> lower;
  const int height = overlay.place.height;
  if (target.height <= height) {
    ScaledRows rows(overlay, target, shown);
    for (int y = 0; y < shown.height; ++y) {
      rows.read(y, upper);
      store_between(upper.data(), upper.data(), 0, 4 * width, row_of(y));
    }
    return pixels;
  }

  // A wall shows few rows many times each, so they are scaled across once, and then mixed.
  ScaledRows rows(overlay, {target.x, 0, target.width, height}, {shown.x, 0, shown.width, height});
  int in_upper = -2;
  for (int y = 0; y < shown.height; ++y) {
    const double at = std::clamp((shown.y + y - target.y + 0.5) * height / target.height - 0.5, 0.0,
                                 height - 1.0);
    const auto top = static_cast<int>(at);
    if (top != in_upper) {
      if (top != in_upper + 1) rows.read(top, lower);
      std::swap(upper, lower);
      rows.read(std::min(top + 1, height - 1), lower);
      in_upper = top;
    }
    store_between(upper.data(), lower.data(), static_cast<int16_t>((at - top) * 32768), 4 * width,
                  row_of(y));
  }
  return pixels;
}

}  // namespace lvds
