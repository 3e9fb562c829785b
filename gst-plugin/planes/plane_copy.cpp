// SPDX-License-Identifier: LGPL-2.1-or-later
#include "planes/plane_copy.h"

#include <algorithm>
#include <cstring>

#include "ext/log.h"
#include "picture/input/dma_frame.h"
#include "picture/stages/nv12_rows.h"

namespace lvds {
namespace {

// Every driver takes rows of a multiple of this, in the chroma planes too.
constexpr int kRowPixels = 64;

int first_component(const GstVideoFormatInfo* format, size_t plane) {
  return static_cast<int>(std::ranges::find(format->plane, plane) - format->plane);
}

}  // namespace

ext::DmaFrame PlaneCopy::layout(GstVideoFormat format, int width, int height) {
  const GstVideoFormatInfo* info = gst_video_format_get_info(format);
  ext::DmaFrame frame{{fourcc_of(format)}, width, height};
  size_t offset = 0;
  for (size_t plane = 0; plane < info->n_planes; ++plane) {
    const int c = first_component(info, plane);
    const size_t stride =
        size_t{GST_ROUND_UP_N(width, kRowPixels) + 0U} * info->pixel_stride[c] >> info->w_sub[c];
    frame.planes.push_back({.offset = offset, .stride = stride});
    offset += stride * GST_VIDEO_SUB_SCALE(info->h_sub[c], height);
  }
  return frame;
}

bool PlaneCopy::attach(ext::Planes& planes, ext::DmaFrame& frame) {
  // No plane has more rows than the first.
  const size_t bytes = frame.planes.back().offset + frame.planes.back().stride * frame.height;
  if (bytes > bytes_ || bytes < bytes_ / 4) {
    *this = {};
    file_ = planes.allocate(bytes);
    const Fail note = [](const std::exception_ptr& error) {
      LVDS_LOG(Planes, Debug, error_of(error).what());
    };
    if (!file_ || !attempt(note, [&] {
          memory_ = std::make_unique<ext::Mapping>(file_, bytes, 0, "a buffer of the display");
        }))
      return false;
    id_ = ext::dmabuf_id(file_.get());
    bytes_ = bytes;
  }
  for (ext::DmaFrame::Plane& plane : frame.planes) {
    plane.fd = file_.get();
    plane.id = id_;
  }
  return true;
}

void PlaneCopy::fill(const ext::DmaFrame& frame, const Source& source,
                     const GstVideoFormatInfo* same) const {
  const auto row = [&](size_t plane, int y) {
    return memory_->data() + frame.planes[plane].offset + y * frame.planes[plane].stride;
  };
  if (same == nullptr) {
    for (int y = 0; y < frame.height; ++y) nv12_luma_row(source, y, frame.width, row(0, y));
    for (int y = 0; y < (frame.height + 1) / 2; ++y)
      nv12_chroma_row(source, y, frame.width, row(1, y));
    return;
  }
  for (size_t plane = 0; plane < frame.planes.size(); ++plane) {
    const int c = first_component(same, plane);
    // In YUY2 and its like, the chroma's words hold a whole row where the width is odd.
    const Component& part = source.components[same->n_planes == 1 ? 1 : c];
    const size_t bytes = static_cast<size_t>(part.x.samples) * part.format.word_bytes;
    for (int y = 0; y < GST_VIDEO_SUB_SCALE(same->h_sub[c], frame.height); ++y)
      std::memcpy(row(plane, y), part.at(0, std::min(y, part.y.samples - 1)), bytes);
  }
}

}  // namespace lvds
