// SPDX-License-Identifier: LGPL-2.1-or-later
// The last stage: writes rows of pixels into a device's buffer, in the form that the device takes.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "ext/pixel_format.h"
#include "panel/board.h"
#include "simd/bit_shuffle.h"
#include "wire/raster.h"

namespace lvds {

// How pixels are to be written, whatever the mode.
struct WireFormat {
  Link link;
  LinkWiring wiring;
  bool lanes = true;
  Mapping encoder = Mapping::Auto;  // what an RGB device's own encoder sends
  // The fields of an RGB device. For lane words, the fields that the word is to be spread over,
  // from blue's lowest bit up; nothing where words are stored as they are.
  std::optional<ext::PixelFormat> pixels;
};

// A buffer that is only ever written.
struct Canvas {
  uint8_t* data;
  size_t stride;
  RasterPhase phase;
};

class RowWriter {
 public:
  RowWriter(const Profile& profile, const WireFormat& format, const Mode& mode, size_t workers);

  [[nodiscard]] const WireFormat& format() const { return format_; }
  [[nodiscard]] size_t row_bytes() const { return columns_ * out_bytes_; }
  [[nodiscard]] size_t pixel_bytes() const { return out_bytes_; }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] bool takes_bytes() const { return takes_bytes_; }
  // Whether whole pixels go to the device as they are.
  [[nodiscard]] bool copies_pixels() const { return !format_.lanes && !to_device_; }

  // Everything outside the picture; once for each buffer and phase.
  void write_blanking(const Canvas& canvas);

  // `pixels` are as orc::pack takes them.
  // Before another thread or a device reads the rows, the writer must call finish_stores().
  void write_row(const Canvas& canvas, int y, std::span<const uint32_t> pixels, size_t worker);

  // The same from rows of R, G and B, where takes_bytes(). They have room for a multiple of 64
  // bytes, and are overwritten. At 10 bits, `pairs` is as interleave_deep() takes it; else null.
  void write_bytes(const Canvas& canvas, int y, const std::array<uint8_t*, 3>& colours,
                   const uint8_t* pairs, size_t worker);

 private:
  struct Scratch {
    std::vector<uint32_t> ordered;
    std::vector<uint64_t> words;
    std::vector<uint64_t> wired;
    std::vector<uint8_t> fourth;  // each word's byte that the three colours' rows do not hold
  };

  void write_pieces(const Canvas& canvas, int y, std::span<const uint32_t> pixels, size_t worker);
  void write_span(const Canvas& canvas, int y, size_t first, size_t count,
                  const std::array<uint8_t*, 3>& colours, const uint8_t* pairs,
                  Scratch& scratch) const;
  void finish_words(Scratch& scratch, size_t count, uint8_t* out) const;

  WireFormat format_;
  bool rsds_;
  Raster raster_;
  size_t width_;
  int height_;
  size_t columns_;
  int rows_;
  size_t out_bytes_;
  std::vector<int> order_;
  std::optional<BitShuffle> to_board_;
  std::optional<BitShuffle> to_device_;
  bool takes_bytes_ = false;
  std::vector<Scratch> scratch_;
};

}  // namespace lvds
