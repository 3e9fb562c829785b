#include "picture/input/dma_frame.h"

#include <gst/allocators/gstdmabuf.h>

#include <cmath>
#include <map>

namespace lvds {

std::optional<ext::DmaFrame> dma_frame_of(const VideoFrame& frame) {
  // DRM's names, spelled out so that this builds without libdrm. Alpha is ignored, as it is when
  // the sink draws.
  static const std::map<GstVideoFormat, const char*> fourccs{
      {GST_VIDEO_FORMAT_BGRx, "XR24"},  {GST_VIDEO_FORMAT_BGRA, "XR24"},
      {GST_VIDEO_FORMAT_RGBx, "XB24"},  {GST_VIDEO_FORMAT_RGBA, "XB24"},
      {GST_VIDEO_FORMAT_BGR, "RG24"},   {GST_VIDEO_FORMAT_RGB, "BG24"},
      {GST_VIDEO_FORMAT_RGB16, "RG16"}, {GST_VIDEO_FORMAT_BGR10A2_LE, "XR30"},
      {GST_VIDEO_FORMAT_NV12, "NV12"},  {GST_VIDEO_FORMAT_NV21, "NV21"},
      {GST_VIDEO_FORMAT_NV16, "NV16"},  {GST_VIDEO_FORMAT_I420, "YU12"},
      {GST_VIDEO_FORMAT_YV12, "YV12"},  {GST_VIDEO_FORMAT_YUY2, "YUYV"},
      {GST_VIDEO_FORMAT_UYVY, "UYVY"},  {GST_VIDEO_FORMAT_P010_10LE, "P010"}};
  const GstVideoInfo& layout = frame.layout();
  const auto fourcc = fourccs.find(GST_VIDEO_INFO_FORMAT(&layout));
  if (fourcc == fourccs.end()) return {};

  ext::DmaFrame described{GST_STR_FOURCC(fourcc->second), layout.width, layout.height,
                          frame.crop().x, frame.crop().y};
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
                                static_cast<size_t>(layout.stride[plane])});
  }
  const ColourSpace& colour = frame.format().colour;
  if (!colour.yuv) return colour.full_range ? std::optional(described) : std::nullopt;
  for (const auto& [kr, name] : {std::pair{0.299, "ITU-R BT.601 YCbCr"},
                                 {0.2126, "ITU-R BT.709 YCbCr"},
                                 {0.2627, "ITU-R BT.2020 YCbCr"}}) {
    if (std::abs(colour.kr - kr) < 1e-4) described.encoding = name;
  }
  described.range = colour.full_range ? "YCbCr full range" : "YCbCr limited range";
  return described.encoding.empty() ? std::nullopt : std::optional(described);
}

}  // namespace lvds
