// SPDX-License-Identifier: LGPL-2.1-or-later
// One buffer of video: checked against its caps, and mapped for the kernels while they read it.
#pragma once

#include <memory>

#include "picture/input/gst_refs.h"
#include "picture/input/video_format.h"

namespace lvds {

// Past the last row of any frame.
inline constexpr int kAllRows = 4 * kMaxVideoSide;

class VideoFrame {
 public:
  // Takes a reference. Throws an Error where the buffer does not hold what the caps describe.
  VideoFrame(GstBuffer* buffer, std::shared_ptr<const VideoFormat> format);

  [[nodiscard]] GstBuffer* buffer() const { return buffer_.get(); }
  [[nodiscard]] const VideoFormat& format() const { return *format_; }
  // The caps, with the size, offsets and strides of the buffer's GstVideoMeta.
  [[nodiscard]] const GstVideoInfo& layout() const { return layout_; }
  [[nodiscard]] const Rect& crop() const { return crop_; }
  // Width over height of that, as it is meant to be seen.
  [[nodiscard]] double aspect() const {
    return 1.0 * crop_.width * format_->info.par_n / format_->info.par_d / crop_.height;
  }

  // The bytes from a plane's first to its last.
  [[nodiscard]] size_t plane_bytes(guint plane) const { return plane_bytes_[plane]; }
  [[nodiscard]] bool in_dmabuf() const;
  // Never 0. Only a frame and its detached() form have the same.
  [[nodiscard]] uint64_t serial() const { return serial_; }

  // Whether the buffer is upstream's, and not a copy of the sink's own.
  [[nodiscard]] bool is_borrowed() const { return borrowed_; }

  // The same frame in memory of its own, so that the buffer can go back upstream.
  [[nodiscard]] std::shared_ptr<const VideoFrame> detached() const;

  // A frame in a buffer of the sink's own, which is given this one's times, flags and subtitles.
  [[nodiscard]] std::shared_ptr<VideoFrame> copy_in(BufferRef buffer,
                                                    std::shared_ptr<const VideoFormat> format,
                                                    const Rect& crop) const;

  size_t bytes_fetched = 0;  // from dmabufs, to make this frame

 private:
  void check_planes();

  bool borrowed_ = true;
  BufferRef buffer_;
  std::shared_ptr<const VideoFormat> format_;
  GstVideoInfo layout_;
  Rect crop_;
  std::array<size_t, GST_VIDEO_MAX_PLANES> plane_bytes_{};
  uint64_t serial_;
};

// Mapping a dmabuf also brackets the CPU's access with DMA_BUF_IOCTL_SYNC.
class MappedFrame {
 public:
  MappedFrame(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags flags);
  ~MappedFrame() { gst_video_frame_unmap(&frame_); }
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;

  GstVideoFrame* get() { return &frame_; }

 private:
  GstVideoFrame frame_{};
};

}  // namespace lvds
