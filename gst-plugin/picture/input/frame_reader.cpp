// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/frame_reader.h"

#include <algorithm>

#include "picture/geometry.h"

namespace lvds {
namespace {

// Besides what the kernels read, a Sampler reads 15, 16 and 24-bit RGB, which displays scan out.
std::optional<SampleFormat> sampled_format(const GstVideoFormatInfo* format, int component) {
  if (const auto usual = sample_format(format, component)) return usual;
  const auto bits = static_cast<int>(format->depth[component]);
  const int word = format->pixel_stride[component];
  if (!GST_VIDEO_FORMAT_INFO_IS_RGB(format) || (word != 2 && word != 3) || bits > 8) return {};
  return SampleFormat{
      word, static_cast<int>(8 * format->poffset[component] + format->shift[component]), bits};
}

Component component_of(const GstVideoFrame& frame, int c) {
  const GstVideoFormatInfo* format = frame.info.finfo;
  const auto axis = [&](int samples, guint subsampling, GstVideoChromaSite cosited) {
    const bool sited = subsampling == 1 && (frame.info.chroma_site & cosited) != 0;
    return SampleAxis{samples, 1.0 / (1 << subsampling), 0, sited ? 0.25 : 0};
  };
  return {static_cast<const uint8_t*>(frame.data[format->plane[c]]),
          frame.info.stride[format->plane[c]], sampled_format(format, c).value_or(SampleFormat{}),
          axis(GST_VIDEO_FRAME_COMP_WIDTH(&frame, c), format->w_sub[c],
               GST_VIDEO_CHROMA_SITE_H_COSITED),
          axis(GST_VIDEO_FRAME_COMP_HEIGHT(&frame, c), format->h_sub[c],
               GST_VIDEO_CHROMA_SITE_V_COSITED)};
}

}  // namespace

Source FrameReader::map(const VideoFrame& frame, Use use) {
  uncached_ = frame.in_dmabuf();
  const GstVideoFrame* viewed = uncached_ ? view_.emplace(frame).get() : nullptr;
  const GstVideoFrame& mapped =
      viewed != nullptr ? *viewed
                        : *mapped_.emplace(frame.format().info, frame.buffer(), GST_MAP_READ).get();
  Source source{{component_of(mapped, 0), component_of(mapped, 1), component_of(mapped, 2)},
                frame.crop(),
                frame.format().colour};
  source.colour.bits = std::max(8, source.components[0].format.bits);
  if (use.alpha && GST_VIDEO_INFO_HAS_ALPHA(&mapped.info)) source.alpha = component_of(mapped, 3);
  return source;
}

Source FrameReader::open(const VideoFrame& frame, Use use, const Rect& part) {
  close();
  read_whole_ = intersect(part, frame.crop()) == frame.crop();
  const bool readable = is_readable(frame.layout().finfo, use);
  if (readable && !frame.in_dmabuf() && frame.serial() != copied_) {
    copy_.reset();
    copied_ = 0;
    return map(frame, use);
  }
  const int first = readable ? part.y / 4 * 4 : 0;
  const int end = readable ? (part.y + part.height + 3) / 4 * 4 : kAllRows;
  const bool same_form =
      use == copied_for_ || (readable && is_readable(frame.layout().finfo, copied_for_));
  if (frame.serial() != copied_ || !same_form) {
    copied_ = 0;
    copy_.reset();  // first, so that its memory serves again while it is in the cache
    copy_ = copier_.blank(frame, use);
    copied_ = frame.serial();
    copied_for_ = use;
    first_row_ = end_row_ = first;
  }
  bytes_read_ += copier_.fill(frame, first, first_row_, *copy_);
  bytes_read_ += copier_.fill(frame, end_row_, end, *copy_);
  first_row_ = std::min(first_row_, first);
  end_row_ = std::max(end_row_, end);
  Source source = map(*copy_, use);
  source.crop = frame.crop();
  return source;
}

Source FrameReader::peek(const VideoFrame& frame, Use use) {
  const GstVideoFormatInfo* format = frame.layout().finfo;
  const bool small_rgb = !GST_VIDEO_FORMAT_INFO_HAS_ALPHA(format) && sampled_format(format, 0);
  const bool copies =
      (read_whole_ && frame.in_dmabuf()) || (!is_readable(format, use) && !small_rgb);
  const Source source = copies ? open(frame, use, frame.crop()) : map(frame, use);
  read_whole_ = false;
  return source;
}

}  // namespace lvds
