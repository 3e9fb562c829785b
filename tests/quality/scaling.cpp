// SPDX-License-Identifier: LGPL-2.1-or-later
// Real clips are scaled by the sink and by FFmpeg's swscale.
#include <cstdint>  // FFmpeg's headers want it first

extern "C" {
#include <libswscale/swscale.h>
}

#include <cmath>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "panel/owned.h"
#include "picture/painter.h"
#include "tests/quality/clips.h"
#include "tests/quality/quality.h"

namespace lvds::bench {
namespace {

constexpr size_t kPictures = 30;
constexpr size_t kEvery = 6;
constexpr int kTimedRuns = 5;  // of which the fastest counts

struct Yuv {
  Yuv(int columns, int rows) : size{0, 0, columns, rows} {
    for (size_t c = 0; c < 3; ++c) {
      strides[c] = static_cast<int>(padded(columns));
      storage[c].resize(padded(columns) * rows);
      planes[c] = storage[c].data();
    }
  }

  [[nodiscard]] Source source() const {
    Source made{.crop = size, .colour = {.yuv = true, .full_range = false}};
    for (size_t c = 0; c < 3; ++c) {
      const int step = c == 0 ? 1 : 2;
      made.components[c] = {planes[c],
                            strides[c],
                            {},
                            {size.width / step, 1.0 / step},
                            {size.height / step, 1.0 / step}};
    }
    return made;
  }

  Rect size;
  std::array<Aligned<uint8_t>, 3> storage;
  std::array<uint8_t*, 4> planes{};
  std::array<int, 4> strides{};
};

using Context = Owned<SwsContext, sws_freeContext>;

Context context_for(const Rect& from, const Rect& to, AVPixelFormat format, int flags) {
  return Context(sws_getContext(from.width, from.height, AV_PIX_FMT_YUV420P, to.width, to.height,
                                format, flags, nullptr, nullptr, nullptr));
}

Yuv by_swscale(const Yuv& from, const Rect& size, int flags) {
  Yuv to(size.width, size.height);
  sws_scale(context_for(from.size, size, AV_PIX_FMT_YUV420P, flags | SWS_ACCURATE_RND).get(),
            from.planes.data(), from.strides.data(), 0, from.size.height, to.planes.data(),
            to.strides.data());
  return to;
}

// Its luma only.
Yuv by_sink(const Yuv& from, const Rect& size, ScaleMethod method) {
  Yuv to(size.width, size.height);
  const Component luma = from.source().components[0];
  const Scaler scaler(luma.x, luma.y, {from.size, size, size, false, false, method});
  Aligned<int16_t> scratch(scaler.scratch_size());
  Aligned<int16_t> row(padded(size.width));
  for (ptrdiff_t y = 0; y < size.height; ++y) {
    scaler.scale_row(luma, static_cast<int>(y), scratch.data(), row.data());
    for (int x = 0; x < size.width; ++x)
      to.planes[0][y * to.strides[0] + x] = std::clamp((row[x] + 32) >> (kWorkBits - 8), 0, 255);
  }
  return to;
}

Yuv copy_of(const VideoFrame& frame) {
  MappedFrame mapped(frame.format().info, frame.buffer(), GST_MAP_READ);
  const GstVideoInfo& info = mapped.get()->info;
  Yuv copy(info.width / 2 * 2, info.height / 2 * 2);
  for (int c = 0; c < 3; ++c) {
    for (ptrdiff_t y = 0; y < copy.size.height / (c == 0 ? 1 : 2); ++y) {
      std::memcpy(copy.planes[c] + y * copy.strides[c],
                  static_cast<uint8_t*>(mapped.get()->data[c]) + y * info.stride[c],
                  GST_VIDEO_INFO_COMP_WIDTH(&info, c));
    }
  }
  return copy;
}

double squared_error(const Yuv& got, const Yuv& want) {
  double sum = 0;
  for (size_t at = 0; at < got.storage[0].size(); ++at) {
    if (static_cast<int>(at % got.strides[0]) < got.size.width)
      sum += std::pow(got.planes[0][at] - want.planes[0][at], 2);
  }
  return sum / got.size.width / got.size.height;
}

// The sink's time over swscale's, each from I420 to 32-bit RGB on one thread.
double time_ratio(const Yuv& from, const Rect& size) {
  const size_t stride = 4 * padded(size.width);
  Aligned<uint8_t> rgb(stride * size.height);
  Painter painter(size.width, size.height, 1);
  painter.set_scene({.source = from.source(), .target = size, .scale_method = ScaleMethod::Bicubic},
                    {});
  const Context peer = context_for(from.size, size, AV_PIX_FMT_BGR0, SWS_BICUBIC);
  const std::array<uint8_t*, 4> planes{rgb.data()};
  const std::array<int, 4> strides{static_cast<int>(stride)};
  double ours = 1e9;
  double theirs = 1e9;
  for (int run = 0; run < kTimedRuns; ++run) {
    const double start = cpu_seconds();
    painter.paint({}, [&](int y, const PixelRow& row, size_t /*worker*/) {
      std::memcpy(&rgb[y * stride], row.pixels.data(), row.pixels.size_bytes());
    });
    const double middle = cpu_seconds();
    sws_scale(peer.get(), from.planes.data(), from.strides.data(), 0, from.size.height,
              planes.data(), strides.data());
    ours = std::min(ours, middle - start);
    theirs = std::min(theirs, cpu_seconds() - middle);
  }
  return ours / theirs;
}

}  // namespace

void scaling(const Clips& clips, bool judges_time) {
  std::puts(
      "\nScaling, PSNR of luma in dB: bicubic enlarges at most 0.1 dB under swscale's, and takes "
      "no more than its time. Shrinking has no original to be held to.\n\n"
      "| Clip | Scaled by | nearest | bilinear | swscale's | bicubic | swscale's | Time, to "
      "swscale's | Met |\n|---|---|---|---|---|---|---|---|---|");
  for (const std::string& clip : clips) {
    const Frames frames = decoded(clip, kPictures);
    for (const double ratio : {8 / 3.0, 1.5, 1366 / 1920.0}) {
      std::array<double, 5> errors{};
      double count = 0;
      double time = 0;
      for (size_t i = 0; i < frames.size(); i += kEvery, ++count) {
        // What is enlarged was made smaller first. What shrinks is held against Lanczos.
        const Yuv original = copy_of(*frames[i]);
        const auto side = [&](int whole) {
          return 2 * static_cast<int>(std::lround(whole * std::min(ratio, 1 / ratio) / 2));
        };
        const Yuv small = by_swscale(
            original, {0, 0, side(original.size.width), side(original.size.height)}, SWS_LANCZOS);
        const Yuv& from = ratio > 1 ? small : original;
        const Yuv& want = ratio > 1 ? original : small;
        errors[0] += squared_error(by_sink(from, want.size, ScaleMethod::Nearest), want);
        errors[1] += squared_error(by_sink(from, want.size, ScaleMethod::Bilinear), want);
        errors[2] += squared_error(by_swscale(from, want.size, SWS_BILINEAR), want);
        errors[3] += squared_error(by_sink(from, want.size, ScaleMethod::Bicubic), want);
        errors[4] += squared_error(by_swscale(from, want.size, SWS_BICUBIC), want);
        if (i == 0) time = time_ratio(from, want.size);
      }
      for (double& error : errors) error = 10 * std::log10(255 * 255 * count / error);
      std::printf(
          "| %s | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f | %s |\n",
          std::filesystem::path(clip).filename().c_str(), ratio, errors[0], errors[1], errors[2],
          errors[3], errors[4], time,
          verdict((ratio < 1 || errors[3] >= errors[4] - 0.1) && (!judges_time || time <= 1)));
    }
  }
}

}  // namespace lvds::bench
