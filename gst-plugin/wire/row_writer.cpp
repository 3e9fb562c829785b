// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/row_writer.h"

#include <algorithm>
#include <cstring>

#include "orc/pack.h"
#include "simd/interleave.h"
#include "wire/lane_bits.h"

namespace lvds {
namespace {

orc::Layout layout_of(const Link& link, bool in_bytes) {
  const bool jeida = link.mapping == Mapping::Jeida;
  if (link.depth == 10 && !in_bytes) return jeida ? orc::Layout::Jeida30 : orc::Layout::Vesa30;
  if (link.depth >= 8) return jeida ? orc::Layout::Jeida24 : orc::Layout::Vesa24;
  return orc::Layout::Bits18;
}

// The bit that the encoder sends in the slot where the panel looks for `bit`.
int encoder_bit(const WireFormat& format, int bit) {
  if (format.encoder == Mapping::Auto) return bit;
  const int depth = format.link.depth;
  const int slot = colour_position(format.link.mapping, depth, 0, bit);
  int sent = 0;
  while (colour_position(format.encoder, depth, 0, sent) != slot) ++sent;
  return sent;
}

std::optional<BitShuffle> rgb_shuffle(const WireFormat& format, const ext::PixelFormat& device) {
  const int depth = format.link.depth;
  const int width = std::max(depth, 8);
  BitShuffle shuffle(4, device.bytes);
  bool same = device.bytes == 4 && device.opaque == 0;
  for (int c = 0; c < 3; ++c) {
    const ext::Field& field = device.rgb[c];
    const int lowest = (2 - c) * width + width - depth;
    for (int bit = 0; bit < depth; ++bit) {
      // A wider field repeats the bits, so that white stays white.
      for (int to = field.bits - depth + encoder_bit(format, bit); to >= 0; to -= depth) {
        shuffle.copy_bit(lowest + bit, field.shift + to);
        same = same && lowest + bit == field.shift + to && field.bits == depth;
      }
    }
  }
  shuffle.invert(device.opaque);
  return same ? std::nullopt : std::optional(shuffle);
}

// Ten bits of the word go into the top of each field, as a 30-bit framebuffer would send them.
BitShuffle lanes_in_fields(const ext::PixelFormat& device) {
  BitShuffle shuffle(4, device.bytes);
  for (int c = 0; c < 3; ++c)
    shuffle.copy_field((2 - c) * 10, 10, device.rgb[c].shift, device.rgb[c].bits);
  return shuffle;
}

// Whether each colour is a byte of the device's pixel, as it is.
bool has_plain_bytes(const WireFormat& format) {
  const ext::PixelFormat& device = *format.pixels;
  return format.link.depth == 8 && (device.bytes == 3 || device.bytes == 4) &&
         (format.encoder == Mapping::Auto || format.encoder == format.link.mapping) &&
         std::ranges::all_of(device.rgb, [](const ext::Field& field) {
           return field.bits == 8 && field.shift % 8 == 0;
         });
}

// The alpha byte, wherever it is.
uint8_t opaque_byte(const ext::PixelFormat& device) {
  const uint64_t bits = device.opaque;
  return static_cast<uint8_t>(bits | bits >> 8 | bits >> 16 | bits >> 24);
}

}  // namespace

RowWriter::RowWriter(const Profile& profile, const WireFormat& format, const Mode& mode,
                     size_t workers)
    : format_(format),
      rsds_(profile.rsds.has_value()),
      raster_(profile, mode),
      width_(profile.width),
      height_(profile.height),
      columns_(width_),
      rows_(height_),
      out_bytes_(format.pixels ? format.pixels->bytes : format.link.word_bytes()),
      order_(pixel_order(profile.width, profile.ports, format.wiring)) {
  if (format.lanes && format.link.framing == Framing::Raster) {
    columns_ = static_cast<size_t>(mode.h.total()) * profile.ports;
    rows_ = mode.v.total();
  }
  if (format.wiring.moves_bits()) to_board_ = lane_wiring(format.link, format.wiring, false);
  if (format.pixels) {
    to_device_ =
        format.lanes ? lanes_in_fields(*format.pixels) : rgb_shuffle(format, *format.pixels);
  }
  takes_bytes_ =
      order_.empty() && (format.lanes ? !rsds_ : format.pixels && has_plain_bytes(format));
  const uint8_t alpha = format.pixels ? opaque_byte(*format.pixels) : 0;
  scratch_.assign(workers, {std::vector<uint32_t>(order_.size()), std::vector<uint64_t>(columns_),
                            std::vector<uint64_t>(columns_),
                            std::vector<uint8_t>(width_ + 2 * orc::kByteStep, alpha)});
}

void RowWriter::finish_words(Scratch& scratch, size_t count, uint8_t* out) const {
  const uint64_t* words = scratch.words.data();
  if (to_board_) {
    to_board_->apply(words, count, to_device_ ? static_cast<void*>(scratch.wired.data()) : out);
    words = scratch.wired.data();
  }
  if (to_device_) to_device_->apply(words, count, out);
  if (!to_board_ && !to_device_) std::memcpy(out, words, count * out_bytes_);
}

void RowWriter::write_blanking(const Canvas& canvas) {
  Scratch& scratch = scratch_[0];
  for (int y = 0; y < rows_; ++y) {
    const size_t first = y < height_ ? width_ : 0;
    const size_t count = columns_ - first;
    if (count == 0) continue;
    const uint32_t* control = raster_.line(y, canvas.phase) + first;
    if (format_.link.word_bytes() == 8) {
      std::copy_n(control, count, scratch.words.data());
    } else {
      std::memcpy(scratch.words.data(), control, count * 4);
    }
    finish_words(scratch, count, canvas.data + y * canvas.stride + first * out_bytes_);
  }
}

void RowWriter::write_row(const Canvas& canvas, int y, std::span<const uint32_t> pixels,
                          size_t worker) {
  if (kWritesInPieces && takes_bytes_ && format_.link.depth <= 8 && !copies_pixels()) {
    return write_pieces(canvas, y, pixels, worker);
  }
  Scratch& scratch = scratch_[worker];
  uint8_t* out = canvas.data + y * canvas.stride;
  if (!order_.empty()) {
    for (size_t x = 0; x < width_; ++x) scratch.ordered[x] = pixels[order_[x]];
    pixels = scratch.ordered;
  }
  if (!format_.lanes) {
    if (to_device_) return to_device_->apply(pixels.data(), width_, out);
    std::memcpy(out, pixels.data(), pixels.size_bytes());
    return;
  }
  const bool direct = !to_board_ && !to_device_;
  void* words = direct ? static_cast<void*>(out) : scratch.words.data();
  const uint32_t* control = raster_.line(y, canvas.phase);
  if (rsds_) {
    orc::pack_rsds(pixels, control, static_cast<uint32_t*>(words));
  } else {
    orc::pack(layout_of(format_.link, false), pixels, control[0], words);
  }
  if (!direct) finish_words(scratch, width_, out);
}

void RowWriter::write_pieces(const Canvas& canvas, int y, std::span<const uint32_t> pixels,
                             size_t worker) {
  constexpr size_t kPiece = 256;
  alignas(orc::kByteStep) std::array<std::array<uint8_t, kPiece>, 3> rows{};
  auto& [red, green, blue] = rows;
  for (size_t x = 0; x < width_; x += kPiece) {
    const size_t count = std::min(kPiece, width_ - x);
    deinterleave({.words = reinterpret_cast<const uint8_t*>(&pixels[x]), .ahead = 8 * kPiece},
                 count, {blue.data(), green.data(), red.data()});
    write_span(canvas, y, x, count, {red.data(), green.data(), blue.data()}, nullptr,
               scratch_[worker]);
  }
}

void RowWriter::write_bytes(const Canvas& canvas, int y, const std::array<uint8_t*, 3>& colours,
                            const uint8_t* pairs, size_t worker) {
  write_span(canvas, y, 0, width_, colours, pairs, scratch_[worker]);
}

void RowWriter::write_span(const Canvas& canvas, int y, size_t first, size_t count,
                           const std::array<uint8_t*, 3>& colours, const uint8_t* pairs,
                           Scratch& scratch) const {
  uint8_t* out = canvas.data + y * canvas.stride + first * out_bytes_;
  uint8_t* fourth = scratch.fourth.data();
  fourth += -reinterpret_cast<uintptr_t>(fourth) % orc::kByteStep;
  if (!format_.lanes) {
    std::array<const uint8_t*, 4> rows{fourth, fourth, fourth, fourth};
    for (size_t c = 0; c < 3; ++c) rows[format_.pixels->rgb[c].shift / 8] = colours[c];
    return interleave({rows.data(), out_bytes_}, count, out, Store::PastCache);
  }
  const std::array rows{colours[0], colours[1], colours[2], fourth};
  orc::pack_bytes(layout_of(format_.link, true), rows, count, *raster_.line(y, canvas.phase));
  const bool direct = !to_board_ && !to_device_;
  void* words = direct ? static_cast<void*>(out) : scratch.words.data();
  if (pairs != nullptr) {
    interleave_deep(rows, pairs, count, words);
  } else {
    interleave(rows, count, words, direct ? Store::PastCache : Store::InCache);
  }
  if (!direct) finish_words(scratch, count, out);
}

}  // namespace lvds
