// SPDX-License-Identifier: LGPL-2.1-or-later
// Makes a frame ready for the scaler: deinterlaces it, blends it on black and transposes it. The
// result is kept for the picture's further refreshes.
#pragma once

#include "picture/input/frame_reader.h"
#include "picture/scene.h"
#include "picture/stages/deinterlacer.h"

namespace lvds {

struct Preparation {
  std::optional<Deinterlacing> deinterlacing;
  bool blend_alpha = false;
  bool transpose = false;
  Rect part;                 // of the frame: all that the scaler will read
  std::optional<Rect> crop;  // in place of the frame's own

  bool operator==(const Preparation&) const = default;
};

class FrameSource {
 public:
  // Lets go of the frame on every way out.
  struct Closing {
    explicit Closing(FrameSource& used) : source(used) {}
    ~Closing() { source.close(); }
    Closing(const Closing&) = delete;
    Closing& operator=(const Closing&) = delete;
    FrameSource& source;
  };

  // Sets the scene's source, which is valid until close(). `neighbour` may be null.
  void open(const VideoFrame& frame, const VideoFrame* neighbour, const Preparation& preparation,
            Scene& scene);
  void close();

  FrameReader& reader() { return reader_; }
  // From dmabufs, by all copies so far.
  [[nodiscard]] uint64_t bytes_read() const { return reader_.bytes_read() + fetched_before_; }

 private:
  Source deinterlaced(const VideoFrame& frame, const VideoFrame* neighbour);

  FrameReader reader_;
  FrameReader neighbour_reader_;
  uint64_t fetched_before_ = 0;        // by whoever copied the frames before they came here
  std::array<uint64_t, 2> serials_{};  // of the two frames that the members below are for
  Preparation preparation_;
  Deinterlacer deinterlacer_;
  std::optional<Source> by_rows_;  // the deinterlacer's picture
  std::optional<Source> made_;     // a whole copy, for which the frames are not read again
  Aligned<uint8_t> blended_;
  std::vector<uint8_t> transposed_;
  std::vector<uint8_t> chroma_;
};

}  // namespace lvds
