// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/video_frame.h"

#include <gst/allocators/gstdmabuf.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "panel/error.h"
#include "picture/geometry.h"
#include "picture/stages/wide_copy.h"

namespace lvds {
namespace {

template <typename... Parts>
Error buffer_error(const Opening& first, const Parts&... parts) {
  return {Error::Kind::Format,
          cat(first.text, parts...,
              " Correct the caps, or the element upstream that makes the buffers."),
          first.origin};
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

// As gst_buffer_extract, but fit for uncached memory.
void extract(GstBuffer* buffer, uint8_t* to) {
  for (guint i = 0; i < gst_buffer_n_memory(buffer); ++i) {
    GstMemory* memory = gst_buffer_peek_memory(buffer, i);
    GstMapInfo mapped{};
    if (gst_memory_map(memory, &mapped, GST_MAP_READ) != FALSE) {
      wide_copy(mapped.data, mapped.size, to);
      gst_memory_unmap(memory, &mapped);
    } else {
      std::fill_n(to, memory->size, 0);
    }
    to += memory->size;
  }
}

std::atomic<uint64_t> last_serial = 0;

}  // namespace

VideoFrame::VideoFrame(GstBuffer* buffer, std::shared_ptr<const VideoFormat> format)
    : buffer_(gst_buffer_ref(buffer)),
      format_(std::move(format)),
      layout_(format_->info),
      serial_(++last_serial) {
  const GstVideoInfo& caps = format_->info;
  crop_ = {0, 0, caps.width, GST_VIDEO_INFO_FIELD_HEIGHT(&caps)};
  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer);
  if (const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer)) {
    // From GStreamer 1.24 on, a decoder may label a frame only as having DRM's format.
    const bool same_format = meta->format == GST_VIDEO_INFO_FORMAT(&caps) ||
                             g_strcmp0(gst_video_format_to_string(meta->format), "DMA_DRM") == 0;
    if (!same_format || meta->n_planes != caps.finfo->n_planes ||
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
  if (format_->modifier == 0) check_planes();
}

void VideoFrame::check_planes() {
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
    plane_bytes_[plane] = static_cast<size_t>(extent);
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
  extract(buffer(), static_cast<uint8_t*>(bytes));
  BufferRef copy(gst_buffer_new_wrapped(bytes, size));
  GstVideoInfo layout = layout_;
  gst_buffer_add_video_meta_full(copy.get(), GST_VIDEO_FRAME_FLAG_NONE, layout.finfo->format,
                                 layout.width, layout.height, layout.finfo->n_planes, layout.offset,
                                 layout.stride);
  const std::shared_ptr<VideoFrame> frame = copy_in(std::move(copy), format_, crop_);
  frame->serial_ = serial_;
  frame->bytes_fetched = bytes_fetched;
  return frame;
}

std::shared_ptr<VideoFrame> VideoFrame::copy_in(BufferRef buffer,
                                                std::shared_ptr<const VideoFormat> format,
                                                const Rect& crop) const {
  constexpr auto kTimes =
      static_cast<GstBufferCopyFlags>(GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS);
  gst_buffer_copy_into(buffer.get(), buffer_.get(), kTimes, 0, -1);
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(
             buffer_.get(), &state, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)) {
    gst_buffer_add_video_overlay_composition_meta(
        buffer.get(), reinterpret_cast<GstVideoOverlayCompositionMeta*>(meta)->overlay);
  }
  auto frame = std::make_shared<VideoFrame>(buffer.get(), std::move(format));
  frame->crop_ = crop;
  frame->borrowed_ = false;
  return frame;
}

bool VideoFrame::in_dmabuf() const {
  for (guint i = 0; i < gst_buffer_n_memory(buffer()); ++i) {
    if (gst_is_dmabuf_memory(gst_buffer_peek_memory(buffer(), i)) != FALSE) return true;
  }
  return false;
}

MappedFrame::MappedFrame(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags flags) {
  const auto no_ref =
      static_cast<GstMapFlags>(flags | static_cast<int>(GST_VIDEO_FRAME_MAP_FLAG_NO_REF));
  if (gst_video_frame_map(&frame_, &info, buffer, no_ref) == FALSE) {
    throw buffer_error("A buffer cannot be mapped for the CPU.");
  }
}

}  // namespace lvds
