#include "picture/input/dma_frame.h"

#include <gst/allocators/gstdmabuf.h>

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

std::weak_ptr<void> life_of(GstMemory* memory) {
  using Token = std::shared_ptr<char>;
  static const GQuark key = g_quark_from_static_string("lvds-memory-life");
  auto* token = static_cast<Token*>(gst_mini_object_get_qdata(GST_MINI_OBJECT_CAST(memory), key));
  if (token != nullptr) return *token;
  token = new Token(std::make_shared<char>());
  std::weak_ptr<void> life = *token;
  gst_mini_object_set_qdata(GST_MINI_OBJECT_CAST(memory), key, token,
                            [](gpointer old) { delete static_cast<Token*>(old); });
  return life;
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

std::optional<ext::DmaFrame> dma_frame_of(const VideoFrame& frame) {
  const GstVideoInfo& layout = frame.layout();
  const auto known = std::ranges::find_if(plane_fourccs(), [&](const auto& entry) {
    return entry.first == GST_VIDEO_INFO_FORMAT(&layout);
  });
  if (known == plane_fourccs().end()) return {};

  ext::DmaFrame described{{known->second, frame.format().modifier}, layout.width, layout.height};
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
    if (plane == 0) described.memory = life_of(memory->parent != nullptr ? memory->parent : memory);
    described.planes.push_back({gst_dmabuf_memory_get_fd(memory), memory->offset + skip,
                                static_cast<size_t>(layout.stride[plane])});
  }
  return described;
}

std::optional<PlaneColours> plane_colours(const ColourSpace& colour) {
  if (!colour.yuv) return colour.full_range ? std::optional(PlaneColours{}) : std::nullopt;
  for (const auto& [kr, name] : {std::pair{0.299, "ITU-R BT.601 YCbCr"},
                                 {0.2126, "ITU-R BT.709 YCbCr"},
                                 {0.2627, "ITU-R BT.2020 YCbCr"}}) {
    if (std::abs(colour.kr - kr) < 1e-4)
      return PlaneColours{name, colour.full_range ? "YCbCr full range" : "YCbCr limited range"};
  }
  return {};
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
