// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bench/frames.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>

#include "picture/input/video_frame.h"

namespace lvds::bench {
namespace {

constexpr int kTravel = 256;

// Waves with grain, dark enough for OPC to act. Rows of frames are cut from it at moving places.
std::vector<uint8_t> texture(size_t bytes, bool ten_bits, bool chroma) {
  std::minstd_rand random(1);
  std::vector<uint8_t> row(bytes);
  for (size_t i = 0; i < bytes; ++i) {
    const double wave = std::sin(static_cast<double>(i) / 23);
    const double level =
        (chroma ? 128 + 20 * wave : 90 + 55 * wave) + static_cast<double>(random() % 9);
    row[i] = ten_bits && i % 2 == 0 ? random() & 0xC0 : static_cast<uint8_t>(level);
  }
  return row;
}

}  // namespace

Frames::Frames(GstVideoFormat format, int width, int height, size_t ring_bytes) {
  gst_video_info_set_format(&info, format, width, height);
  if (GST_VIDEO_INFO_IS_YUV(&info)) gst_video_colorimetry_from_string(&info.colorimetry, "bt709");
  info.fps_n = 60;
  const bool ten_bits = GST_VIDEO_INFO_COMP_DEPTH(&info, 0) > 8;
  const size_t longest = info.stride[0] + 4 * kTravel;
  const std::array textures{texture(longest, ten_bits, false), texture(longest, ten_bits, true)};
  GstAllocationParams aligned{.align = 63};
  for (size_t n = 0; n < std::max<size_t>(4, ring_bytes / info.size); ++n) {
    MappedFrame frame(
        info, ring.emplace_back(gst_buffer_new_allocate(nullptr, info.size, &aligned)).get(),
        GST_MAP_WRITE);
    for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(&info); ++plane) {
      const size_t stride = info.stride[plane];
      for (size_t y = 0; y < static_cast<size_t>(GST_VIDEO_INFO_COMP_HEIGHT(&info, plane)); ++y) {
        std::memcpy(static_cast<uint8_t*>(frame.get()->data[plane]) + y * stride,
                    &textures[plane == 0 ? 0 : 1][4 * ((y / 4 + 7 * n) % kTravel)], stride);
      }
    }
  }
}

size_t default_ring_bytes() {
#ifdef _SC_LEVEL3_CACHE_SIZE
  const long cache = std::max(sysconf(_SC_LEVEL3_CACHE_SIZE), sysconf(_SC_LEVEL2_CACHE_SIZE));
#else
  const long cache = 0;  // musl does not tell
#endif
  const auto memory = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return std::min<uint64_t>(std::max<uint64_t>(2 * std::max(cache, 0L), 64 << 20), memory / 8);
}

}  // namespace lvds::bench
