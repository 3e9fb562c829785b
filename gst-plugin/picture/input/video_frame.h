// One buffer of video: checked against its caps, and mapped for the kernels while they read it.
#pragma once

#include <memory>

#include "picture/input/gst_refs.h"
#include "picture/input/video_format.h"

namespace lvds {

class VideoFrame {
 public:
  // Takes a reference. Throws an Error where the buffer does not hold what the caps describe.
  VideoFrame(GstBuffer* buffer, std::shared_ptr<const VideoFormat> format);

  [[nodiscard]] GstBuffer* buffer() const { return buffer_.get(); }
  [[nodiscard]] const VideoFormat& format() const { return *format_; }
  // The caps, with the size, offsets and strides of the buffer's GstVideoMeta.
  [[nodiscard]] const GstVideoInfo& layout() const { return layout_; }
  [[nodiscard]] const Rect& crop() const { return crop_; }

  // Expires once the reference to the buffer has been given back.
  [[nodiscard]] std::weak_ptr<void> hold() const { return hold_; }

  // The same frame in memory of its own, so that the buffer can go back upstream.
  [[nodiscard]] std::shared_ptr<const VideoFrame> detached() const;

 private:
  void check_planes() const;

  std::shared_ptr<void> hold_ = std::make_shared<char>();  // first, so that it goes last
  BufferRef buffer_;
  std::shared_ptr<const VideoFormat> format_;
  GstVideoInfo layout_;
  Rect crop_;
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

// Gives frames to the kernels. Rare formats are first unpacked to planes by GstVideoConverter.
class FrameReader {
 public:
  // Valid until close().
  Source open(const VideoFrame& frame);
  void close() { mapped_.reset(); }

 private:
  void unpack(const VideoFrame& frame);

  std::optional<MappedFrame> mapped_;
  GstVideoInfo packed_{};
  GstVideoInfo planar_{};
  Owned<GstVideoConverter, gst_video_converter_free> converter_;
  BufferRef unpacked_;
  std::weak_ptr<void> unpacked_from_;  // so that a second field or refresh is not unpacked again
};

}  // namespace lvds
