// SPDX-License-Identifier: LGPL-2.1-or-later
// Copies frames into cached memory of the sink's own, in a format that the kernels read. Rare
// formats are unpacked on the way by GstVideoConverter.
#pragma once

#include "picture/input/video_frame.h"

namespace lvds {

// What a frame is read for.
struct Use {
  bool alpha = false;
  bool fields = false;  // the deinterlacer takes only samples that fill bytes or shorts

  bool operator==(const Use&) const = default;
};

// Whether the kernels read this format as it is.
bool is_readable(const GstVideoFormatInfo* format, Use use);

// The format in which they get it, which has the same samples.
GstVideoFormat readable_form_of(const GstVideoFormatInfo* format, Use use);

class FrameCopier {
 public:
  // A frame like `frame` whose samples are not yet filled in.
  std::shared_ptr<VideoFrame> blank(const VideoFrame& frame, Use use);
  // Fills in the rows `first` to `end`, which are multiples of 4 or past the last. A rare format is
  // unpacked whole. Returns the number of bytes read from dmabufs.
  size_t fill(const VideoFrame& frame, int first, int end, const VideoFrame& copy);
  // Both at once, for every row.
  std::shared_ptr<VideoFrame> copy(const VideoFrame& frame, Use use);
  // One interleaved frame, with the times of `first`, from two copies of alternate fields.
  std::shared_ptr<VideoFrame> weave(const VideoFrame& first, int parity, const VideoFrame& second);

 private:
  struct Pool {
    ~Pool();
    BufferRef take(gsize bytes);

    ObjectRef<GstBufferPool> pool;
    gsize size = 0;
  };

  BufferRef buffer_for(const GstVideoInfo& layout);
  size_t unpack(const VideoFrame& frame, GstVideoFrame packed, GstVideoFrame* planar);

  Pool pool_;
  Aligned<uint8_t> staged_;  // a rare format's bytes, on their way from a dmabuf to the converter
  GstVideoInfo packed_{};
  GstVideoInfo planar_{};
  Owned<GstVideoConverter, gst_video_converter_free> converter_;
};

}  // namespace lvds
