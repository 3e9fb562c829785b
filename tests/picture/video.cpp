// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/picture/video.h"

#include <algorithm>
#include <cmath>
#include <string_view>

#include "panel/error.h"
#include "picture/input/video_frame.h"

namespace lvds::test {
namespace {

// One line in a format's unpacked form: A and three samples, of 8 or 16 bits each.
class Line {
 public:
  explicit Line(const Video& video)
      : shift_(16 - video.bits()),
        wide_(gst_video_format_get_info(video.info.finfo->unpack_format)->bits == 16),
        bytes_(4 * (video.info.width + 64), 0xA5),
        shorts_(bytes_.size(), 0xA5A5) {}

  void* data() { return wide_ ? static_cast<void*>(shorts_.data()) : bytes_.data(); }
  void set(int x, int c, double sample) {
    shorts_[4 * x + 1 + c] = static_cast<uint16_t>(std::lround(sample) << shift_);
    bytes_[4 * x + 1 + c] = static_cast<uint8_t>(std::lround(sample));
  }
  [[nodiscard]] double get(int x, int c) const {
    return wide_ ? shorts_[4 * x + 1 + c] >> shift_ : bytes_[4 * x + 1 + c];
  }

 private:
  int shift_;
  bool wide_;
  std::vector<uint8_t> bytes_;
  std::vector<uint16_t> shorts_;
};

// The line functions of MediaTek's 10-bit formats leave out a tile that the row does not fill, and
// those of VYUY exchange U and V in a pair that it does not fill.
int line_width(const GstVideoInfo& info) {
  const std::string_view name = info.finfo->name;
  if (name.starts_with("MT2110")) return GST_ROUND_UP_16(info.width);
  return name == "VYUY" ? GST_ROUND_UP_2(info.width) : info.width;
}

// A row of 10LE32 can lack its last V, which the unpacker then takes from beyond the row.
bool lacks_last_v(const GstVideoInfo& info) {
  return std::string_view(info.finfo->name).ends_with("_10LE32") && info.width % 6 == 3;
}

GstVideoPackFlags flags_of(const GstVideoInfo& info) {
  return GST_VIDEO_INFO_IS_INTERLACED(&info) ? GST_VIDEO_PACK_FLAG_INTERLACED
                                             : GST_VIDEO_PACK_FLAG_NONE;
}

}  // namespace

Video::Video(const std::string& format, int width, int height, const std::string& fields)
    : caps(cat("video/x-raw,framerate=60/1,format=", format, ",width=", width, ",height=", height,
               fields.empty() ? "" : ",", fields)) {
  const MiniRef<GstCaps> parsed(gst_caps_from_string(caps.c_str()));
  if (!parsed || gst_video_info_from_caps(&info, parsed.get()) == FALSE) {
    throw std::runtime_error("not raw video: " + caps);
  }
}

int Video::bits() const {
  return std::max(8, static_cast<int>(GST_VIDEO_INFO_COMP_DEPTH(&info, 0)));
}

void Video::lay_out(const std::vector<gsize>& offsets, const std::vector<int>& strides,
                    gsize size) {
  std::copy(offsets.begin(), offsets.end(), info.offset);
  std::copy(strides.begin(), strides.end(), info.stride);
  info.size = size;
  with_meta = true;
}

BufferRef Video::pack(const Image& samples) const {
  if (with_meta) return pack_with_meta(samples);
  const GstVideoFormatInfo* format = info.finfo;
  GstAllocationParams room_for_v{};
  room_for_v.padding = lacks_last_v(info) ? 4 : 0;
  BufferRef buffer(gst_buffer_new_allocate(nullptr, info.size, &room_for_v));
  gst_buffer_memset(buffer.get(), 0, 0xE7, info.size);
  gsize palette_size = 0;
  if (const void* palette = gst_video_format_get_palette(format->format, &palette_size)) {
    gst_buffer_fill(buffer.get(), info.offset[1], palette, palette_size);
  }
  MappedFrame frame(info, buffer.get(), GST_MAP_READWRITE);
  Line line(*this);
  for (int y = 0; y < info.height; ++y) {
    for (int x = 0; x < info.width; ++x) {
      for (int c = 0; c < 3; ++c) line.set(x, c, samples.at(x, y)[c]);
    }
    format->pack_func(format, flags_of(info), line.data(), 0, frame.get()->data, info.stride,
                      info.chroma_site, y, line_width(info));
  }
  return buffer;
}

// By a copy, as GStreamer's pack functions cannot write rows of any alignment.
BufferRef Video::pack_with_meta(const Image& samples) const {
  const Video plain(info.finfo->name, info.width, info.height);
  const BufferRef packed = plain.pack(samples);
  BufferRef buffer(gst_buffer_new_allocate(nullptr, info.size, nullptr));
  gst_buffer_memset(buffer.get(), 0, 0xE7, info.size);
  GstVideoInfo layout = info;
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                 info.width, info.height, info.finfo->n_planes, layout.offset,
                                 layout.stride);
  MappedFrame from(plain.info, packed.get(), GST_MAP_READ);
  MappedFrame to(info, buffer.get(), GST_MAP_WRITE);
  gst_video_frame_copy(to.get(), from.get());
  return buffer;
}

Image Video::unpack(GstBuffer* buffer) const {
  MappedFrame frame(info, buffer, GST_MAP_READ);
  Line line(*this);
  return {info.width, info.height, [&](int x, int y) {
            if (x == 0) {
              info.finfo->unpack_func(info.finfo, flags_of(info), line.data(), frame.get()->data,
                                      info.stride, 0, y, line_width(info));
            }
            const bool lacking = x == info.width - 1 && lacks_last_v(info);
            return Pixel{line.get(x, 0), line.get(x, 1), line.get(lacking ? x - 1 : x, 2)};
          }};
}

BufferRef with_subtitles(BufferRef buffer, const std::vector<Subtitle>& subtitles) {
  const MiniRef<GstVideoOverlayComposition> composition(gst_video_overlay_composition_new(nullptr));
  for (const auto& [colour, alpha, place] : subtitles) {
    Video video("BGRA", colour.width, colour.height);
    video.with_meta = true;
    const BufferRef pixels = video.pack(colour);
    for (size_t i = 0; i < alpha.pixels.size(); ++i) {
      gst_buffer_memset(pixels.get(), 4 * i + 3, static_cast<guint8>(alpha.pixels[i][0]), 1);
    }
    const MiniRef<GstVideoOverlayRectangle> rectangle(
        gst_video_overlay_rectangle_new_raw(pixels.get(), place.x, place.y, place.width,
                                            place.height, GST_VIDEO_OVERLAY_FORMAT_FLAG_NONE));
    gst_video_overlay_composition_add_rectangle(composition.get(), rectangle.get());
  }
  gst_buffer_add_video_overlay_composition_meta(buffer.get(), composition.get());
  return buffer;
}

}  // namespace lvds::test
