#include "picture/input/video_frame.h"

#include <algorithm>

#include "panel/error.h"
#include "picture/geometry.h"

namespace lvds {
namespace {

template <typename... Parts>
Error buffer_error(const Parts&... parts) {
  return {Error::Kind::Format,
          cat(parts..., " Correct the caps, or the element upstream that makes the buffers.")};
}

bool is_readable(const GstVideoFormatInfo* format) {
  return sample_format(format, 0) && sample_format(format, 1) && sample_format(format, 2);
}

// A format with the same samples. Of more than 10 bits, 12 are kept.
GstVideoFormat readable_form_of(const GstVideoFormatInfo* format) {
  using Depths = std::array<GstVideoFormat, 3>;
  constexpr Depths kRgb{GST_VIDEO_FORMAT_BGRx, GST_VIDEO_FORMAT_BGR10A2_LE,
                        GST_VIDEO_FORMAT_GBR_12LE};
  constexpr Depths k444{GST_VIDEO_FORMAT_Y444, GST_VIDEO_FORMAT_Y444_10LE,
                        GST_VIDEO_FORMAT_Y444_12LE};
  constexpr Depths k422{GST_VIDEO_FORMAT_Y42B, GST_VIDEO_FORMAT_I422_10LE,
                        GST_VIDEO_FORMAT_I422_12LE};
  constexpr Depths k420{GST_VIDEO_FORMAT_I420, GST_VIDEO_FORMAT_I420_10LE,
                        GST_VIDEO_FORMAT_I420_12LE};
  const size_t depth = format->depth[0] > 10 ? 2 : format->depth[0] > 8 ? 1 : 0;
  if (GST_VIDEO_FORMAT_INFO_IS_RGB(format)) return kRgb[depth];
  if (format->w_sub[1] != 1) return k444[depth];
  return (format->h_sub[1] == 1 ? k420 : k422)[depth];
}

// The bytes from a plane's first to its last, or 0 for a stride that is shorter than a row.
uint64_t plane_extent(const GstVideoInfo& layout, const GstVideoInfo& standard, guint plane) {
  const GstVideoFormatInfo* format = layout.finfo;
  const bool palette = GST_VIDEO_FORMAT_INFO_HAS_PALETTE(format) && plane == 1;
  if (palette || GST_VIDEO_FORMAT_INFO_IS_TILED(format)) {
    const gsize end = plane + 1 < format->n_planes ? standard.offset[plane + 1] : standard.size;
    if (palette) return end - standard.offset[plane];
    const auto tiles = [&](const GstVideoInfo& info) {
      const auto stride = static_cast<guint>(info.stride[plane]);
      return uint64_t{GST_VIDEO_TILE_X_TILES(stride)} * GST_VIDEO_TILE_Y_TILES(stride);
    };
    if (tiles(layout) < tiles(standard)) return 0;
    return (end - standard.offset[plane]) / tiles(standard) * tiles(layout);
  }
  int64_t row_bytes = 0;
  int rows = 0;
  for (guint c = 0; c < format->n_components; ++c) {
    if (format->plane[c] != plane) continue;
    const bool packed = format->pixel_stride[c] == 0;
    row_bytes = std::max<int64_t>(
        row_bytes, packed ? standard.stride[plane]
                          : GST_VIDEO_INFO_COMP_WIDTH(&standard, c) * format->pixel_stride[c]);
    rows = GST_VIDEO_INFO_COMP_HEIGHT(&standard, c);
  }
  if (layout.stride[plane] < row_bytes) return 0;
  return static_cast<uint64_t>(int64_t{layout.stride[plane]} * (rows - 1) + row_bytes);
}

Component component_of(const GstVideoFrame& frame, int c) {
  const GstVideoFormatInfo* format = frame.info.finfo;
  const auto axis = [&](int samples, guint subsampling, GstVideoChromaSite cosited) {
    const bool sited = subsampling == 1 && (frame.info.chroma_site & cosited) != 0;
    return SampleAxis{samples, 1.0 / (1 << subsampling), 0, sited ? 0.25 : 0};
  };
  return {static_cast<const uint8_t*>(frame.data[format->plane[c]]),
          frame.info.stride[format->plane[c]], sample_format(format, c).value_or(SampleFormat{}),
          axis(GST_VIDEO_FRAME_COMP_WIDTH(&frame, c), format->w_sub[c],
               GST_VIDEO_CHROMA_SITE_H_COSITED),
          axis(GST_VIDEO_FRAME_COMP_HEIGHT(&frame, c), format->h_sub[c],
               GST_VIDEO_CHROMA_SITE_V_COSITED)};
}

}  // namespace

VideoFrame::VideoFrame(GstBuffer* buffer, std::shared_ptr<const VideoFormat> format)
    : buffer_(gst_buffer_ref(buffer)), format_(std::move(format)), layout_(format_->info) {
  const GstVideoInfo& caps = format_->info;
  crop_ = {0, 0, caps.width, GST_VIDEO_INFO_FIELD_HEIGHT(&caps)};
  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer);
  if (const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer)) {
    if (meta->format != GST_VIDEO_INFO_FORMAT(&caps) || meta->n_planes != caps.finfo->n_planes ||
        meta->width < static_cast<guint>(caps.width) ||
        meta->height < static_cast<guint>(caps.height) ||
        std::max(meta->width, meta->height) > 2 * kMaxVideoSide) {
      throw buffer_error("A buffer's GstVideoMeta says ", meta->width, "x", meta->height, " ",
                         gst_video_format_to_string(meta->format), ", but its caps say ",
                         caps.width, "x", caps.height, " ", caps.finfo->name, ".");
    }
    layout_.width = static_cast<int>(meta->width);
    layout_.height = static_cast<int>(meta->height);
    std::copy_n(meta->offset, meta->n_planes, layout_.offset);
    std::copy_n(meta->stride, meta->n_planes, layout_.stride);
  }
  if (crop != nullptr && crop->width > 0 && crop->height > 0) {
    const auto fits = [](uint64_t start, uint64_t size, uint64_t room) {
      return start + size <= room;
    };
    if (!fits(crop->x, crop->width, layout_.width) ||
        !fits(crop->y, crop->height, GST_VIDEO_INFO_FIELD_HEIGHT(&layout_))) {
      throw buffer_error("A buffer's crop of ", crop->width, "x", crop->height, " at ", crop->x,
                         ",", crop->y, " leaves its ", layout_.width, "x", layout_.height,
                         " frame.");
    }
    crop_ = {static_cast<int>(crop->x), static_cast<int>(crop->y), static_cast<int>(crop->width),
             static_cast<int>(crop->height)};
  }
  check_planes();
}

void VideoFrame::check_planes() const {
  GstVideoInfo standard;
  if (gst_video_info_set_interlaced_format(&standard, layout_.finfo->format, layout_.interlace_mode,
                                           layout_.width, layout_.height) == FALSE) {
    throw buffer_error("A frame of ", layout_.width, "x", layout_.height, " is too large.");
  }
  const gsize size = gst_buffer_get_size(buffer());
  const bool by_caps = gst_buffer_get_video_meta(buffer()) == nullptr;
  for (guint plane = 0; plane < layout_.finfo->n_planes; ++plane) {
    const uint64_t extent = plane_extent(layout_, standard, plane);
    if (extent == 0) {
      throw buffer_error("The stride of plane ", plane, ", ", layout_.stride[plane],
                         " bytes, is too short for ", layout_.width, " pixels of ",
                         layout_.finfo->name, ".");
    }
    const uint64_t needed = by_caps ? layout_.size : layout_.offset[plane] + extent;
    if (size < needed || layout_.offset[plane] > size) {
      throw buffer_error("A buffer is too small: it has ", size, " bytes, but ", layout_.width, "x",
                         layout_.height, " ", layout_.finfo->name, " needs ", needed, ".");
    }
    // With a GstVideoMeta, each plane is mapped from the one memory block that it starts in.
    guint block = 0;
    guint blocks = 0;
    gsize skip = 0;
    gst_buffer_find_memory(buffer(), layout_.offset[plane], extent, &block, &blocks, &skip);
    if (!by_caps && blocks != 1) {
      throw buffer_error("Plane ", plane, " of a buffer is split over ", blocks, " memory blocks.");
    }
  }
}

std::shared_ptr<const VideoFrame> VideoFrame::detached() const {
  // Not gst_buffer_copy_deep, which would take the copy from the same allocator, and keep parents.
  const gsize size = gst_buffer_get_size(buffer());
  gpointer bytes = g_malloc(size);
  gst_buffer_extract(buffer(), 0, bytes, size);
  const BufferRef copy(gst_buffer_new_wrapped(bytes, size));
  GstVideoInfo layout = layout_;
  gst_buffer_add_video_meta_full(copy.get(), GST_VIDEO_FRAME_FLAG_NONE, layout.finfo->format,
                                 layout.width, layout.height, layout.finfo->n_planes, layout.offset,
                                 layout.stride);
  if (auto* meta = gst_buffer_get_video_overlay_composition_meta(buffer())) {
    gst_buffer_add_video_overlay_composition_meta(copy.get(), meta->overlay);
  }
  auto frame = std::make_shared<VideoFrame>(copy.get(), format_);
  frame->crop_ = crop_;
  return frame;
}

MappedFrame::MappedFrame(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags flags) {
  const auto no_ref =
      static_cast<GstMapFlags>(flags | static_cast<int>(GST_VIDEO_FRAME_MAP_FLAG_NO_REF));
  if (gst_video_frame_map(&frame_, &info, buffer, no_ref) == FALSE) {
    throw buffer_error("A buffer cannot be mapped for the CPU.");
  }
}

Source FrameReader::open(const VideoFrame& frame) {
  if (is_readable(frame.layout().finfo)) {
    converter_.reset();
    unpacked_.reset();
    unpacked_from_.reset();
    mapped_.emplace(frame.format().info, frame.buffer(), GST_MAP_READ);
  } else {
    if (unpacked_from_.lock() != frame.hold().lock()) unpack(frame);
    mapped_.emplace(planar_, unpacked_.get(), GST_MAP_READ);
  }
  const GstVideoFrame& mapped = *mapped_->get();
  Source source{{component_of(mapped, 0), component_of(mapped, 1), component_of(mapped, 2)},
                frame.crop(),
                frame.format().colour};
  source.colour.bits = source.components[0].format.bits;
  return source;
}

void FrameReader::unpack(const VideoFrame& frame) {
  MappedFrame packed(frame.format().info, frame.buffer(), GST_MAP_READ);
  const GstVideoInfo& info = packed.get()->info;
  if (!converter_ || gst_video_info_is_equal(&info, &packed_) == FALSE) {
    packed_ = info;
    gst_video_info_set_interlaced_format(&planar_, readable_form_of(info.finfo),
                                         info.interlace_mode, info.width, info.height);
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
    unpacked_.reset(gst_buffer_new_allocate(nullptr, planar_.size, nullptr));
    if (!converter_) throw buffer_error("GStreamer cannot unpack ", info.finfo->name, ".");
  }
  MappedFrame planar(planar_, unpacked_.get(), GST_MAP_WRITE);
  gst_video_converter_frame(converter_.get(), packed.get(), planar.get());
  unpacked_from_ = frame.hold();
}

}  // namespace lvds
