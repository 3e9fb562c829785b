// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/frame_copier.h"

#include <algorithm>
#include <cstring>
#include <new>

#include "panel/error.h"
#include "picture/stages/wide_copy.h"

namespace lvds {
namespace {

// 10LE32 has three samples in each word. Where the width is 3 more than a multiple of 6, the last V
// is alone in a word that GStreamer's strides leave no room for, and its unpacker reads all the
// same.
bool ends_with_lone_v(const GstVideoInfo& info) {
  const GstVideoFormat format = GST_VIDEO_INFO_FORMAT(&info);
  return (format == GST_VIDEO_FORMAT_NV12_10LE32 || format == GST_VIDEO_FORMAT_NV16_10LE32) &&
         info.width % 6 == 3;
}

// Of a readable format.
struct PlaneShape {
  size_t row_bytes = 0;
  int rows = 0;
  unsigned halvings = 0;  // of the rows
};

PlaneShape shape_of(const GstVideoInfo& layout, guint plane) {
  PlaneShape shape;
  for (guint c = 0; c < layout.finfo->n_components; ++c) {
    if (layout.finfo->plane[c] != plane) continue;
    const size_t bytes = GST_VIDEO_INFO_COMP_WIDTH(&layout, c) * layout.finfo->pixel_stride[c];
    shape = {std::max(shape.row_bytes, bytes), GST_VIDEO_INFO_COMP_HEIGHT(&layout, c),
             layout.finfo->h_sub[c]};
  }
  return shape;
}

uint8_t* row_of(const GstVideoFrame* frame, guint plane, int y) {
  return static_cast<uint8_t*>(frame->data[plane]) + ptrdiff_t{y} * frame->info.stride[plane];
}

void repeat_last_v(const GstVideoFrame* planar) {
  const int last = GST_VIDEO_FRAME_COMP_WIDTH(planar, 2) - 1;
  for (int y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT(planar, 2); ++y) {
    auto* row = reinterpret_cast<uint16_t*>(row_of(planar, 2, y));
    row[last] = row[last - 1];
  }
}

GstVideoInfo standard_layout(const GstVideoInfo& like, GstVideoFormat format,
                             GstVideoInterlaceMode mode) {
  GstVideoInfo layout;
  gst_video_info_set_interlaced_format(&layout, format, mode, like.width, like.height);
  return layout;
}

std::shared_ptr<const VideoFormat> format_for(const VideoFrame& frame, const GstVideoInfo& layout) {
  auto format = std::make_shared<VideoFormat>(frame.format());
  format->info.finfo = layout.finfo;
  format->info.interlace_mode = layout.interlace_mode;
  return format;
}

}  // namespace

bool is_readable(const GstVideoFormatInfo* format, Use use) {
  const bool alpha = use.alpha && GST_VIDEO_FORMAT_INFO_HAS_ALPHA(format);
  for (int c = 0; c < (alpha ? 4 : 3); ++c) {
    const std::optional<SampleFormat> sample = sample_format(format, c);
    if (!sample || (use.fields && sample->bits > 8 && format->n_planes == 1)) return false;
  }
  return true;
}

// Of more than 10 bits, 12 are kept, but 10 of YUV with alpha.
GstVideoFormat readable_form_of(const GstVideoFormatInfo* format, Use use) {
  if (is_readable(format, use)) return format->format;
  using Depths = std::array<GstVideoFormat, 3>;
  constexpr Depths kRgb{GST_VIDEO_FORMAT_BGRx, GST_VIDEO_FORMAT_BGR10A2_LE,
                        GST_VIDEO_FORMAT_GBR_12LE};
  constexpr Depths kRgba{GST_VIDEO_FORMAT_BGRA, GST_VIDEO_FORMAT_GBRA_10LE,
                         GST_VIDEO_FORMAT_GBRA_12LE};
  constexpr Depths kYuva{GST_VIDEO_FORMAT_AYUV, GST_VIDEO_FORMAT_A444_10LE,
                         GST_VIDEO_FORMAT_A444_10LE};
  constexpr Depths k444{GST_VIDEO_FORMAT_Y444, GST_VIDEO_FORMAT_Y444_10LE,
                        GST_VIDEO_FORMAT_Y444_12LE};
  constexpr Depths k422{GST_VIDEO_FORMAT_Y42B, GST_VIDEO_FORMAT_I422_10LE,
                        GST_VIDEO_FORMAT_I422_12LE};
  constexpr Depths k420{GST_VIDEO_FORMAT_I420, GST_VIDEO_FORMAT_I420_10LE,
                        GST_VIDEO_FORMAT_I420_12LE};
  const size_t depth = format->depth[0] > 10 ? 2 : format->depth[0] > 8 ? 1 : 0;
  const bool rgb = GST_VIDEO_FORMAT_INFO_IS_RGB(format);
  if (use.alpha && GST_VIDEO_FORMAT_INFO_HAS_ALPHA(format)) return (rgb ? kRgba : kYuva)[depth];
  if (rgb) return use.fields && depth == 1 ? GST_VIDEO_FORMAT_GBR_10LE : kRgb[depth];
  if (format->w_sub[1] != 1) return k444[depth];
  return (format->h_sub[1] == 1 ? k420 : k422)[depth];
}

FrameCopier::Pool::~Pool() {
  if (pool) gst_buffer_pool_set_active(pool.get(), FALSE);
}

// From a pool, as fresh pages from the system would cost more than the copy.
BufferRef FrameCopier::Pool::take(gsize bytes) {
  if (bytes != size) {
    if (pool) gst_buffer_pool_set_active(pool.get(), FALSE);
    pool.reset(gst_buffer_pool_new());
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    GstAllocationParams aligned{};
    aligned.align = 63;
    gst_buffer_pool_config_set_params(config, nullptr, static_cast<guint>(bytes), 0, 0);
    gst_buffer_pool_config_set_allocator(config, nullptr, &aligned);
    gst_buffer_pool_set_config(pool.get(), config);
    gst_buffer_pool_set_active(pool.get(), TRUE);
    size = bytes;
  }
  GstBuffer* buffer = nullptr;
  if (bytes > G_MAXUINT ||
      gst_buffer_pool_acquire_buffer(pool.get(), &buffer, nullptr) != GST_FLOW_OK) {
    throw std::bad_alloc();
  }
  return BufferRef(buffer);
}

BufferRef FrameCopier::buffer_for(const GstVideoInfo& layout) {
  BufferRef buffer = pool_.take(layout.size);
  GstVideoInfo planes = layout;
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, layout.finfo->format,
                                 layout.width, layout.height, layout.finfo->n_planes, planes.offset,
                                 planes.stride);
  return buffer;
}

std::shared_ptr<VideoFrame> FrameCopier::blank(const VideoFrame& frame, Use use) {
  GstVideoInfo from = frame.layout();
  // GStreamer unpacks only the whole tiles of MediaTek's 10-bit formats, which are 16 pixels wide.
  if (g_str_has_prefix(from.finfo->name, "MT2110") != FALSE)
    from.width = GST_ROUND_UP_16(from.width);
  const GstVideoInfo to =
      standard_layout(from, readable_form_of(from.finfo, use), from.interlace_mode);
  return frame.copy_in(buffer_for(to), format_for(frame, to), frame.crop());
}

size_t FrameCopier::fill(const VideoFrame& frame, int first, int end, const VideoFrame& copy) {
  if (first >= end) return 0;
  MappedFrame from(frame.format().info, frame.buffer(), GST_MAP_READ);
  MappedFrame to(copy.format().info, copy.buffer(), GST_MAP_WRITE);
  if (frame.layout().finfo != copy.layout().finfo) return unpack(frame, *from.get(), to.get());
  const bool uncached = frame.in_dmabuf();
  size_t bytes = 0;
  for (guint plane = 0; plane < frame.layout().finfo->n_planes; ++plane) {
    const auto [row_bytes, rows, halvings] = shape_of(frame.layout(), plane);
    for (int y = first >> halvings; y < std::min(rows, end >> halvings); ++y) {
      wide_copy(row_of(from.get(), plane, y), row_bytes, row_of(to.get(), plane, y));
      bytes += row_bytes;
    }
  }
  return uncached ? bytes : 0;
}

size_t FrameCopier::unpack(const VideoFrame& frame, GstVideoFrame packed, GstVideoFrame* planar) {
  packed.info.width = planar->info.width;
  const GstVideoInfo& info = packed.info;
  size_t bytes = 0;
  if (frame.in_dmabuf() || ends_with_lone_v(info)) {
    std::array<size_t, GST_VIDEO_MAX_PLANES + 1> starts{};
    for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
      starts[plane + 1] = starts[plane] + (frame.plane_bytes(plane) + 63) / 64 * 64;
    }
    staged_.resize(starts[info.finfo->n_planes] + kRowSlack);
    for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
      wide_copy(row_of(&packed, plane, 0), frame.plane_bytes(plane), &staged_[starts[plane]]);
      packed.data[plane] = &staged_[starts[plane]];
      bytes += frame.plane_bytes(plane);
    }
  }
  if (!converter_ || gst_video_info_is_equal(&info, &packed_) == FALSE ||
      planar->info.finfo != planar_.finfo) {
    packed_ = info;
    planar_ = standard_layout(info, planar->info.finfo->format, info.interlace_mode);
    // It only unpacks. Range and matrix stay with the kernels, which read the caps more carefully.
    GstVideoInfo from = info;
    from.colorimetry = planar_.colorimetry;
    planar_.chroma_site = info.chroma_site;
    const bool quarter_chroma = info.finfo->w_sub[1] > 1;  // the kernels have no such format
    planar_.fps_n = info.fps_n;
    planar_.fps_d = info.fps_d;
    converter_.reset(gst_video_converter_new(
        &from, &planar_,
        gst_structure_new(
            "options", GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD,
            GST_VIDEO_DITHER_NONE, GST_VIDEO_CONVERTER_OPT_MATRIX_MODE, GST_TYPE_VIDEO_MATRIX_MODE,
            GST_VIDEO_MATRIX_MODE_NONE, GST_VIDEO_CONVERTER_OPT_CHROMA_MODE,
            GST_TYPE_VIDEO_CHROMA_MODE,
            quarter_chroma ? GST_VIDEO_CHROMA_MODE_FULL : GST_VIDEO_CHROMA_MODE_NONE, nullptr)));
    if (!converter_) {
      throw Error(Error::Kind::Format, cat("GStreamer cannot unpack ", info.finfo->name,
                                           ". Have the element upstream make another format."));
    }
  }
  gst_video_converter_frame(converter_.get(), &packed, planar);
  if (ends_with_lone_v(info)) repeat_last_v(planar);
  return frame.in_dmabuf() ? bytes : 0;
}

std::shared_ptr<VideoFrame> FrameCopier::copy(const VideoFrame& frame, Use use) {
  std::shared_ptr<VideoFrame> made = blank(frame, use);
  made->bytes_fetched = fill(frame, 0, kAllRows, *made);
  return made;
}

std::shared_ptr<VideoFrame> FrameCopier::weave(const VideoFrame& first, int parity,
                                               const VideoFrame& second) {
  const GstVideoInfo whole = standard_layout(first.layout(), first.layout().finfo->format,
                                             GST_VIDEO_INTERLACE_MODE_INTERLEAVED);
  const Rect& crop = first.crop();
  std::shared_ptr<VideoFrame> made = first.copy_in(
      buffer_for(whole), format_for(first, whole),
      {crop.x, 2 * crop.y, crop.width, std::min(2 * crop.height, whole.height - 2 * crop.y)});
  made->bytes_fetched = first.bytes_fetched + (&first == &second ? 0 : second.bytes_fetched);
  MappedFrame early(first.format().info, first.buffer(), GST_MAP_READ);
  MappedFrame late(second.format().info, second.buffer(), GST_MAP_READ);
  MappedFrame to(made->format().info, made->buffer(), GST_MAP_WRITE);
  for (guint plane = 0; plane < whole.finfo->n_planes; ++plane) {
    const PlaneShape shape = shape_of(whole, plane);
    for (int y = 0; y < shape.rows; ++y) {
      const GstVideoFrame* field = y % 2 == parity ? early.get() : late.get();
      std::memcpy(row_of(to.get(), plane, y), row_of(field, plane, y / 2), shape.row_bytes);
    }
  }
  return made;
}

}  // namespace lvds
