#include "picture/stages/overlay_scaler.h"

#include "picture/stages/scaler.h"

namespace lvds {

std::vector<uint32_t> scale_overlay(const Overlay& overlay, const Rect& target, const Rect& shown) {
  const SampleAxis across{overlay.place.width};
  const SampleAxis down{overlay.place.height};
  const Scaler scaler(across, down, {{0, 0, across.samples, down.samples}, target, shown});
  Aligned<int16_t> scratch(scaler.scratch_size());
  Aligned<int16_t> row(padded(shown.width));
  const auto width = static_cast<size_t>(shown.width);
  std::vector<uint32_t> pixels(width * shown.height);
  for (int y = 0; y < shown.height; ++y) {
    uint32_t* out = &pixels[y * width];
    for (int shift = 0; shift < 32; shift += 8) {
      const Component channel{overlay.pixels, overlay.stride, {4, shift, 8}, across, down};
      scaler.scale_row(channel, y, scratch.data(), row.data());
      for (size_t x = 0; x < width; ++x) {
        out[x] |= static_cast<uint32_t>((row[x] + 32) >> (kWorkBits - 8)) << shift;
      }
    }
  }
  return pixels;
}

}  // namespace lvds
