#include "picture/stages/converter.h"

#include <utility>

namespace lvds {
namespace {

bool is_packed_rgb(const Source& source) {
  const auto& parts = source.components;
  return !source.colour.yuv && source.colour.full_range && parts[0].format.word_bytes == 4 &&
         parts[0].data == parts[1].data && parts[0].data == parts[2].data;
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

}  // namespace

Scratch::Scratch(int width) : pixels(padded(width)) {
  for (auto& row : rows) row.resize(padded(width));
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
  placement_ = placement;
  source_ = source;
  depth_ = depth;
  short_cut_ = ShortCut::None;
  if (balance == Balance{}) choose_short_cut();
}

void Converter::choose_short_cut() {
  const int depth = depth_;
  const Source& source = source_;
  const Component& first = source.components[0];
  if (!placement_.one_to_one() || placement_.flip_x || first.x.field || first.y.field ||
      depth < first.format.bits) {
    return;
  }
  const int column = source.crop.x + visible().x - placement_.target.x;
  if (is_fusable_yuv(source) && column % 2 == 0) {
    short_cut_ = depth == 8 ? ShortCut::Yuv : ShortCut::DeepYuv;
    byte_matrix_ = byte_matrix(source.colour);
  } else if (is_packed_rgb(source)) {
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
  return size;
}

void Converter::convert_row(int y, Scratch& scratch) const {
  const Rect& picture = visible();
  for (size_t c = 0; c < 3; ++c) {
    const Component& component = source_.components[c];
    const void* only = scalers_[c].only_row(component, y - picture.y);
    if (std::exchange(scratch.scaled_from[c], only) != only || only == nullptr) {
      scalers_[c].scale_row(component, y - picture.y, scratch.samples.data(),
                            scratch.scaled[c].data());
    }
  }
  const Planes planes = scratch.planes(picture.x);
  apply_matrix(matrix_,
               {scratch.scaled[0].data(), scratch.scaled[1].data(), scratch.scaled[2].data()},
               picture.width, planes, scratch.destination);
}

void Converter::read_planes(int y, Scratch& scratch, bool rounded) const {
  if (!rounded || short_cut_ == ShortCut::None) return convert_row(y, scratch);
  const auto pixels = std::as_bytes(read_pixels(y, Split::None, scratch).pixels);
  constexpr std::array<int16_t, 1> kOneRow{kUnitWeight};
  for (int c = 0; c < 3; ++c) {
    filter_rows(reinterpret_cast<const uint8_t*>(pixels.data()), 0, {4, (2 - c) * depth_, depth_},
                kOneRow, panel_width_, scratch.planes()[c]);
  }
}

PixelRow Converter::read_pixels(int y, Split split, Scratch& scratch) const {
  const auto width = static_cast<size_t>(panel_width_);
  uint32_t* pixels = scratch.pixels.data();
  if (!visible().has_row(y)) {
    std::fill_n(pixels, panel_width_, 0);
    return {{pixels, width}, split != Split::None};
  }
  if (short_cut_ == ShortCut::None) return {};

  const Rect& crop = source_.crop;
  const int column = crop.x + visible().x - placement_.target.x;
  const int down = y - placement_.target.y;
  const int row = crop.y + (placement_.flip_y ? crop.height - 1 - down : down);
  const auto& [first, u, v] = source_.components;
  const uint8_t* start = first.at(column, row);
  // Orc packs such a row as it comes from memory. A pass to split it pays only for five lanes, and
  // with vectors wider than Orc's 128 bits.
  const bool worth_splitting = split != Split::None && depth_ == 10 && resample_lanes() > 4;
  if (short_cut_ == ShortCut::Ready && !worth_splitting) {
    return {{reinterpret_cast<const uint32_t*>(start), width}};
  }
  if (!source_.colour.yuv) {
    const RgbRow rgb{start,
                     {first.format.shift, u.format.shift, v.format.shift},
                     first.format.bits,
                     first.stride,
                     scratch.destination};
    rgb_to_pixels(rgb, visible().width, depth_, split, pixels + visible().x);
  } else {
    const auto chroma_row = static_cast<int>(row * u.y.scale);
    const YuvRow yuv{start,
                     u.at(column / 2, chroma_row),
                     u.format != v.format ? nullptr : v.at(column / 2, chroma_row),
                     first.format.bits,
                     2 * first.stride,
                     u.stride,
                     scratch.destination};
    if (short_cut_ == ShortCut::Yuv) {
      yuv_to_pixels(byte_matrix_, yuv, visible().width, split, pixels + visible().x);
    } else {
      deep_yuv_to_pixels(matrix_, yuv, visible().width, split, pixels + visible().x);
    }
  }
  clear_sides(pixels, visible(), panel_width_);
  return {{pixels, width}, split != Split::None};
}

}  // namespace lvds
