// SPDX-License-Identifier: LGPL-2.1-or-later
// Frames of any raw format, packed and unpacked by GStreamer's own line functions.
#pragma once

#include <gst/video/video.h>

#include <string>

#include "picture/input/gst_refs.h"
#include "tests/picture/image.h"

namespace lvds::test {

struct Video {
  // `fields` are more fields of the caps, such as "colorimetry=bt709". The default rate is 60/1.
  Video(const std::string& format, int width, int height, const std::string& fields = "");

  // Of a sample; formats with fewer than 8 count as 8.
  [[nodiscard]] int bits() const;

  // Bytes that hold no sample are not zero, and neither is alpha. Where chroma is subsampled, the
  // first pixel of each group gives it.
  [[nodiscard]] BufferRef pack(const Image& samples) const;
  // With the chroma repeated for each pixel.
  [[nodiscard]] Image unpack(GstBuffer* buffer) const;
  [[nodiscard]] Image stored(const Image& samples) const { return unpack(pack(samples).get()); }

  // Moves the planes to where a GstVideoMeta, which pack() then adds, says that they are.
  void lay_out(const std::vector<gsize>& offsets, const std::vector<int>& strides, gsize size);

  std::string caps;
  GstVideoInfo info{};
  bool with_meta = false;

 private:
  [[nodiscard]] BufferRef pack_with_meta(const Image& samples) const;
};

// A rectangle of an overlay composition. `place` is in the video's pixels.
struct Subtitle {
  Image colour;
  Image alpha;  // 0 to 255, in the first channel
  Rect place;
};

BufferRef with_subtitles(BufferRef buffer, const std::vector<Subtitle>& subtitles);

// As B, G, R, x.
inline Video rgb_video(const Image& image, const std::string& fields = "") {
  return {"BGRx", image.width, image.height, fields};
}

}  // namespace lvds::test
