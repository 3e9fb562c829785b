// SPDX-License-Identifier: LGPL-2.1-or-later
// Gives frames to the kernels. Those in a dmabuf or a rare format go through a copy, which is kept
// for the frame's further fields and refreshes.
#pragma once

#include "picture/input/dmabuf_view.h"
#include "picture/input/frame_copier.h"

namespace lvds {

class FrameReader {
 public:
  // Valid until close(), in the rows of `part` at least. It has alpha only if that is used.
  Source open(const VideoFrame& frame, Use use, const Rect& part);
  // For a Sampler, which reads too little for a copy to pay. Tiled and bit-packed formats are
  // copied, and so is a dmabuf if the last frame was read whole, as this one then will be.
  Source peek(const VideoFrame& frame, Use use);
  void close() {
    mapped_.reset();
    view_.reset();
  }

  // Whether what is open is a dmabuf.
  [[nodiscard]] bool uncached() const { return uncached_; }
  // From dmabufs, by all copies so far.
  [[nodiscard]] uint64_t bytes_read() const { return bytes_read_; }

 private:
  Source map(const VideoFrame& frame, Use use);

  bool uncached_ = false;
  bool read_whole_ = false;  // since the last peek
  FrameCopier copier_;
  std::shared_ptr<const VideoFrame> copy_;
  uint64_t copied_ = 0;  // the frame's serial
  Use copied_for_;
  int first_row_ = 0;  // of those that the copy has
  int end_row_ = 0;
  uint64_t bytes_read_ = 0;
  std::optional<DmabufView> view_;
  std::optional<MappedFrame> mapped_;  // last, so that it goes before the copy that it maps
};

}  // namespace lvds
