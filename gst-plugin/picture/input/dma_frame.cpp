// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/dma_frame.h"

#include <gst/allocators/gstdmabuf.h>

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

// Some decoders wrap the same dmabufs in a new GstMemory for each frame.
uint64_t id_of(GstMemory* memory) {
  static const GQuark key = g_quark_from_static_string("lvds-dmabuf-id");
  GstMiniObject* owner = GST_MINI_OBJECT_CAST(memory->parent != nullptr ? memory->parent : memory);
  if (const auto* known = static_cast<uint64_t*>(gst_mini_object_get_qdata(owner, key)))
    return *known;
  const uint64_t id = ext::dmabuf_id(gst_dmabuf_memory_get_fd(memory));
  gst_mini_object_set_qdata(owner, key, g_memdup2(&id, sizeof id), g_free);
  return id;
}

// A decoder that puts luma and chroma in the same columns gives their height as the stride, and vc4
// wants it in the modifier.
void move_column_height(ext::DmaFrame& frame) {
  if (frame.format.modifier != ext::kSand128 || frame.planes[0].id != frame.planes.back().id)
    return;
  frame.format.modifier |= uint64_t{frame.planes[0].stride} << 8;
  for (ext::DmaFrame::Plane& plane : frame.planes) plane.stride = GST_ROUND_UP_128(frame.width);
}

}  // namespace

const std::vector<std::pair<GstVideoFormat, uint32_t>>& plane_fourccs() {
  using ext::fourcc;
  static const std::vector<std::pair<GstVideoFormat, uint32_t>> all{
      {GST_VIDEO_FORMAT_NV12, fourcc("NV12")},       {GST_VIDEO_FORMAT_I420, fourcc("YU12")},
      {GST_VIDEO_FORMAT_NV21, fourcc("NV21")},       {GST_VIDEO_FORMAT_YV12, fourcc("YV12")},
      {GST_VIDEO_FORMAT_NV16, fourcc("NV16")},       {GST_VIDEO_FORMAT_NV61, fourcc("NV61")},
      {GST_VIDEO_FORMAT_Y42B, fourcc("YU16")},       {GST_VIDEO_FORMAT_YUY2, fourcc("YUYV")},
      {GST_VIDEO_FORMAT_UYVY, fourcc("UYVY")},       {GST_VIDEO_FORMAT_YVYU, fourcc("YVYU")},
      {GST_VIDEO_FORMAT_NV24, fourcc("NV24")},       {GST_VIDEO_FORMAT_Y444, fourcc("YU24")},
      {GST_VIDEO_FORMAT_BGRx, fourcc("XR24")},       {GST_VIDEO_FORMAT_BGRA, fourcc("XR24")},
      {GST_VIDEO_FORMAT_RGBx, fourcc("XB24")},       {GST_VIDEO_FORMAT_RGBA, fourcc("XB24")},
      {GST_VIDEO_FORMAT_BGR, fourcc("RG24")},        {GST_VIDEO_FORMAT_RGB, fourcc("BG24")},
      {GST_VIDEO_FORMAT_P010_10LE, fourcc("P010")},  {GST_VIDEO_FORMAT_NV12_10LE40, fourcc("NV15")},
      {GST_VIDEO_FORMAT_BGR10A2_LE, fourcc("XR30")}, {GST_VIDEO_FORMAT_RGB16, fourcc("RG16")}};
  return all;
}

uint32_t fourcc_of(GstVideoFormat format) {
  const auto known =
      std::ranges::find(plane_fourccs(), format, [](const auto& entry) { return entry.first; });
  return known == plane_fourccs().end() ? 0 : known->second;
}

std::optional<ext::DmaFrame> dma_frame_of(const VideoFrame& frame) {
  const GstVideoInfo& layout = frame.layout();
  const uint32_t code = fourcc_of(GST_VIDEO_INFO_FORMAT(&layout));
  if (code == 0) return {};

  ext::DmaFrame described{{code, frame.format().modifier}, layout.width, layout.height};
  described.planes.reserve(GST_VIDEO_INFO_N_PLANES(&layout));
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(&layout); ++plane) {
    guint block = 0;
    guint blocks = 0;
    gsize skip = 0;
    if (gst_buffer_find_memory(frame.buffer(), layout.offset[plane], 1, &block, &blocks, &skip) ==
        FALSE)
      return {};
    GstMemory* memory = gst_buffer_peek_memory(frame.buffer(), block);
    if (gst_is_dmabuf_memory(memory) == FALSE) return {};
    described.planes.push_back({gst_dmabuf_memory_get_fd(memory), memory->offset + skip,
                                static_cast<size_t>(layout.stride[plane]), id_of(memory)});
  }
  move_column_height(described);
  return described;
}

PlaneColours plane_colours(const ColourSpace& colour) {
  if (!colour.yuv) return {.exact = colour.full_range};
  const auto [kr, name] = std::ranges::min(
      {std::pair{0.299, ext::kBt601}, {0.2126, ext::kBt709}, {0.2627, ext::kBt2020}}, {},
      [&](const auto& matrix) { return std::abs(colour.kr - matrix.first); });
  return {name, colour.full_range ? ext::kFullRange : ext::kLimitedRange,
          std::abs(colour.kr - kr) < 1e-4};
}

std::vector<unsigned> overlay_serials(const VideoFrame& frame) {
  std::vector<unsigned> serials;
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(
             frame.buffer(), &state, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)) {
    GstVideoOverlayComposition* composition =
        reinterpret_cast<GstVideoOverlayCompositionMeta*>(meta)->overlay;
    for (guint i = 0; i < gst_video_overlay_composition_n_rectangles(composition); ++i) {
      GstVideoOverlayRectangle* rectangle =
          gst_video_overlay_composition_get_rectangle(composition, i);
      Rect place;
      gst_video_overlay_rectangle_get_render_rectangle(rectangle, &place.x, &place.y,
                                                       reinterpret_cast<guint*>(&place.width),
                                                       reinterpret_cast<guint*>(&place.height));
      serials.push_back(gst_video_overlay_rectangle_get_seqnum(rectangle));
      for (const int side : {place.x, place.y, place.width, place.height}) serials.push_back(side);
    }
  }
  return serials;
}

}  // namespace lvds
