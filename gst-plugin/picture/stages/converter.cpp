// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/converter.h"

#include <utility>

#include "simd/interleave.h"

namespace lvds {
namespace {

bool is_packed_rgb(const Source& source) {
  const auto& parts = source.components;
  const auto [low, high] =
      std::minmax({parts[0].format.shift, parts[1].format.shift, parts[2].format.shift});
  return !source.colour.yuv && source.colour.full_range && parts[0].format.word_bytes == 4 &&
         parts[0].data == parts[1].data && parts[0].data == parts[2].data &&
         (parts[0].format.bits == 10 || (parts[0].format.bits == 8 && high - low == 16));
}

// I420, NV12, I420_10LE, P010 and their 4:2:2 relatives.
bool is_fusable_yuv(const Source& source) {
  const auto& [y, u, v] = source.components;
  const int depth = y.format.bits == 8 ? 8 : 10;
  const int size = depth == 8 ? 1 : 2;
  const int top = 8 * size - depth;
  const SampleFormat plain{size, 0, depth};
  const bool planar = y.format == plain && u.format == plain && v.format == plain;
  const bool paired = y.format == SampleFormat{size, top, depth} &&
                      u.format == SampleFormat{2 * size, top, depth} &&
                      v.format == SampleFormat{2 * size, 8 * size + top, depth};
  return source.colour.yuv && u.x.scale == 0.5 && (planar || paired);
}

// Thirds of the scratch samples.
Planes filtered_rows(Scratch& scratch) {
  int16_t* first = scratch.samples.data();
  const size_t size = scratch.samples.size() / 3;
  return {first, first + size, first + 2 * size};
}

}  // namespace

Scratch::Scratch(int width) : pairs(padded(width)), pixels(padded(width)) {
  for (auto& row : rows) row.resize(padded(width));
  for (auto& row : bytes) row.resize(padded(width));
  scaled = rows;
}

void Converter::set(const Source& source, const Placement& placement, const Balance& balance,
                    int depth) {
  bool same_shape = placement == placement_;
  for (size_t c = 0; c < 3; ++c) {
    const Component& before = source_.components[c];
    same_shape =
        same_shape && before.x == source.components[c].x && before.y == source.components[c].y;
  }
  if (!same_shape) {
    scalers_.clear();
    for (const Component& component : source.components) {
      if (!placement.visible.empty()) scalers_.emplace_back(component.x, component.y, placement);
    }
  }
  matrix_ = level_matrix(source.colour, balance, full_level(depth));
  same_chroma_axes_ = source.components[1].x == source.components[2].x &&
                      source.components[1].y == source.components[2].y;
  placement_ = placement;
  source_ = source;
  depth_ = depth;
  short_cut_ = ShortCut::None;
  yuv_to_levels_ = false;
  if (balance == Balance{}) choose_short_cut();
}

void Converter::choose_short_cut() {
  const int depth = depth_;
  const Source& source = source_;
  const Component& first = source.components[0];
  if (!placement_.one_to_one() || placement_.flip_x || first.x.field || first.y.field) return;
  if (is_fusable_yuv(source) && source_column() % 2 == 0 &&
      placement_.method != ScaleMethod::Bicubic) {
    yuv_to_levels_ = true;
    if (depth == 8 && first.format.bits == 8) short_cut_ = ShortCut::Yuv;
    byte_matrix_ = byte_matrix(source.colour);
  } else if (is_packed_rgb(source) && depth >= first.format.bits) {
    bool ready = (reinterpret_cast<uintptr_t>(first.data) | first.stride) % 4 == 0 &&
                 visible().width == panel_width_;
    for (int c = 0; c < 3; ++c) {
      ready = ready && source.components[c].format == SampleFormat{4, (2 - c) * depth, depth};
    }
    short_cut_ = ready ? ShortCut::Ready : ShortCut::Rgb;
  }
}

size_t Converter::samples_needed() const {
  size_t size = 0;
  for (const Scaler& scaler : scalers_) size = std::max(size, scaler.scratch_size());
  return 3 * size;
}

int Converter::source_column() const { return source_.crop.x + visible().x - placement_.target.x; }

int Converter::source_row(int y) const {
  const int down = y - placement_.target.y;
  return source_.crop.y + (placement_.flip_y ? source_.crop.height - 1 - down : down);
}

RgbRow Converter::rgb_row(int y, const Scratch& scratch) const {
  const auto& [red, green, blue] = source_.components;
  return {red.at(source_column(), source_row(y)),
          {red.format.shift, green.format.shift, blue.format.shift},
          red.format.bits,
          red.stride,
          scratch.destination};
}

YuvRow Converter::yuv_row(int y, const Scratch& scratch) const {
  const auto& [luma, u, v] = source_.components;
  const int column = source_column();
  const int row = source_row(y);
  const auto chroma_row = static_cast<int>(row * u.y.scale);
  return {luma.at(column, row),
          u.at(column / 2, chroma_row),
          u.format != v.format ? nullptr : v.at(column / 2, chroma_row),
          luma.format.bits,
          2 * luma.stride,
          u.stride,
          scratch.destination};
}

Planes Converter::scale_row(int y, Scratch& scratch) const {
  const int row = y - visible().y;
  const auto& parts = source_.components;
  const Planes scaled{scratch.scaled[0].data(), scratch.scaled[1].data(), scratch.scaled[2].data()};
  std::array<bool, 3> stale{};
  for (size_t c = 0; c < 3; ++c) {
    const void* only = scalers_[c].only_row(parts[c], row);
    stale[c] = std::exchange(scratch.scaled_from[c], only) != only || only == nullptr;
  }
  const Planes filtered = filtered_rows(scratch);
  if (stale[0]) scalers_[0].scale_row(parts[0], row, filtered[0], scaled[0]);
  if (same_chroma_axes_ && scalers_[1].across().taps != 0 && stale[1] && stale[2]) {
    scalers_[1].filter_rows_of(parts[1], parts[2], row, {filtered[1], filtered[2]});
    for (size_t c = 1; c < 3; ++c) resample_row(scalers_[1].across(), filtered[c], scaled[c]);
    return scaled;
  }
  for (size_t c = 1; c < 3; ++c) {
    if (stale[c]) scalers_[c].scale_row(parts[c], row, filtered[c], scaled[c]);
  }
  return scaled;
}

void Converter::scale_to_bytes(int y, Scratch& scratch) const {
  const BytePlanes bytes = scratch.byte_planes(visible().x);
  const ColumnTable& luma = scalers_[0].across();
  const ColumnTable& chroma = scalers_[1].across();
  if (!same_chroma_axes_ || !can_fuse(luma, chroma, matrix_)) {
    return matrix_to_bytes(matrix_, scale_row(y, scratch), visible().width, bytes);
  }
  const auto& parts = source_.components;
  const Planes filtered = filtered_rows(scratch);
  scalers_[0].filter_row(parts[0], y - visible().y, filtered[0]);
  scalers_[1].filter_rows_of(parts[1], parts[2], y - visible().y, {filtered[1], filtered[2]});
  resample_to_bytes(luma, chroma, matrix_, filtered, visible().width, bytes);
}

void Converter::read_bytes(int y, Scratch& scratch) const {
  const Rect& picture = visible();
  const BytePlanes bytes = scratch.byte_planes(picture.x);
  if (short_cut_ == ShortCut::None) {
    scale_to_bytes(y, scratch);
  } else if (short_cut_ == ShortCut::Yuv) {
    yuv_to_bytes(byte_matrix_, yuv_row(y, scratch), picture.width, bytes);
  } else {
    rgb_to_bytes(rgb_row(y, scratch), picture.width, bytes);
  }
  for (uint8_t* row : scratch.byte_planes()) clear_sides(row, picture, panel_width_);
}

void Converter::read_planes(int y, Scratch& scratch, bool rounded, const Planes& to) const {
  constexpr std::array<int16_t, 1> kOneRow{kUnitWeight};
  const bool exact = !rounded || short_cut_ == ShortCut::None;
  if (exact && yuv_to_levels_) {
    yuv_to_levels(matrix_, yuv_row(y, scratch), visible().width, from_column(to, visible().x));
  } else if (exact) {
    apply_matrix(matrix_, scale_row(y, scratch), visible().width, from_column(to, visible().x),
                 scratch.destination);
  } else if (depth_ == 8) {
    read_bytes(y, scratch);
    for (size_t c = 0; c < 3; ++c) {
      filter_rows(scratch.bytes[c].data(), 0, {}, kOneRow, panel_width_, to[c]);
    }
  } else {
    const auto pixels = std::as_bytes(read_pixels(y, Split::None, scratch).pixels);
    for (int c = 0; c < 3; ++c) {
      filter_rows(reinterpret_cast<const uint8_t*>(pixels.data()), 0, {4, (2 - c) * depth_, depth_},
                  kOneRow, panel_width_, to[c]);
    }
  }
}

PixelRow Converter::read_pixels(int y, Split split, Scratch& scratch) const {
  const auto width = static_cast<size_t>(panel_width_);
  uint32_t* pixels = scratch.pixels.data();
  const bool in_bytes = split == Split::Bytes || split == Split::Either;

  if (!visible().has_row(y)) {
    if (!in_bytes) {
      std::fill_n(pixels, width, 0);
      return {{pixels, width}};
    }
    for (uint8_t* row : scratch.byte_planes()) std::fill_n(row, width, 0);
    return {.bytes = scratch.byte_planes()};
  }
  if (short_cut_ == ShortCut::Ready && (split != Split::Bytes || kWritesInPieces)) {
    return {{reinterpret_cast<const uint32_t*>(rgb_row(y, scratch).words), width}};
  }
  if (short_cut_ == ShortCut::None &&
      (depth_ != 8 || matrix_.shift != kMatrixShift || yuv_to_levels_))
    return {};
  if (depth_ == 8) {
    read_bytes(y, scratch);
    if (in_bytes) return {.bytes = scratch.byte_planes()};
    const auto& [red, green, blue, zero] = std::as_const(scratch.bytes);
    interleave(std::array{blue.data(), green.data(), red.data(), zero.data()}, width, pixels);
    return {{pixels, width}};
  }
  deep_rgb_to_pixels(rgb_row(y, scratch), visible().width, pixels + visible().x);
  clear_sides(pixels, visible(), panel_width_);
  return {{pixels, width}};
}

}  // namespace lvds
