// Does one job on a strip of 1920 x 8 pixels, a given number of times, for counting instructions.
//
//   work lvds|libyuv BGRx|I420|NV12 TIMES
#include <libyuv/convert_argb.h>

#include <cstdio>
#include <string>

#include "orc/pack.h"
#include "picture/painter.h"
#include "tests/cross/noise.h"

// libhwy measures its timer as it loads, in millions of instructions that vary from run to run.
// This stands in for that.
namespace hwy::platform {
uint64_t TimerResolution() { return 1; }
}  // namespace hwy::platform

namespace lvds::test {
namespace {

constexpr int kWidth = 1920;
constexpr int kHeight = 8;

void to_lanes(const Source& source, int times, uint32_t* words) {
  Painter painter(kWidth, kHeight, 1);
  painter.set_scene({source, source.crop}, {});
  for (int i = 0; i < times; ++i) {
    painter.paint({.split = Split::LowSix}, [&](int y, const PixelRow& row, size_t /*worker*/) {
      orc::pack(row.split ? orc::Layout::Split24 : orc::Layout::Vesa24, row.pixels, 0,
                words + y * kWidth);
    });
  }
}

void to_argb(const Source& source, int times, uint8_t* out) {
  const auto& [y, u, v] = source.components;
  const auto stride = static_cast<int>(y.stride);
  for (int i = 0; i < times; ++i) {
    if (!source.colour.yuv) {
      libyuv::ABGRToARGB(y.data, stride, out, 4 * kWidth, kWidth, kHeight);
    } else if (u.data == v.data) {
      libyuv::NV12ToARGB(y.data, stride, u.data, stride, out, 4 * kWidth, kWidth, kHeight);
    } else {
      libyuv::I420ToARGB(y.data, stride, u.data, stride, v.data, stride, out, 4 * kWidth, kWidth,
                         kHeight);
    }
  }
}

}  // namespace
}  // namespace lvds::test

int main(int argc, char** argv) {
  using namespace lvds::test;
  for (const NoiseFormat& format : {kBgrx, kI420, kNv12}) {
    if (argc != 4 || std::string(argv[2]) != format.name) continue;
    const NoiseFrame frame(format, kWidth, kHeight, 1);
    lvds::Aligned<uint32_t> out(size_t{kWidth} * kHeight);
    if (std::string(argv[1]) == "libyuv") {
      to_argb(frame.source, std::atoi(argv[3]), reinterpret_cast<uint8_t*>(out.data()));
    } else {
      to_lanes(frame.source, std::atoi(argv[3]), out.data());
    }
    return 0;
  }
  std::fputs("usage: work lvds|libyuv BGRx|I420|NV12 TIMES\n", stderr);
  return 2;
}
