// SPDX-License-Identifier: LGPL-2.1-or-later
// Does each job on a strip of video, between two marks that tests/cross/count finds in QEMU's log.
// For each it prints a line with its name and the pixels that it made. With an argument it also
// does the jobs that have no target.
#include <libyuv/convert_argb.h>
#include <libyuv/scale.h>

#include <cstdio>
#include <string>

#include "orc/pack.h"
#include "picture/geometry.h"
#include "picture/painter.h"
#include "simd/interleave.h"
#include "tests/cross/noise.h"

// libhwy measures its timer as it loads, in millions of instructions. This stands in for that.
namespace hwy::platform {
uint64_t TimerResolution() { return 1; }
}  // namespace hwy::platform

extern "C" [[gnu::noinline]] void lvds_count_from() { asm volatile("nop"); }
extern "C" [[gnu::noinline]] void lvds_count_to() { asm volatile("nop\nnop"); }

namespace lvds::test {
namespace {

struct Strip {
  const char* name;
  Rect video;
  Rect panel;
};

constexpr Strip kPlain{"plain", {0, 0, 1920, 16}, {0, 0, 1920, 16}};
constexpr Strip kDown{"down", {0, 0, 1920, 45}, {0, 0, 1366, 32}};  // as 1080p to 768 rows
constexpr Strip kUp{"up", {0, 0, 1280, 30}, {0, 0, 1366, 32}};      // as 720p to 768 rows
constexpr Strip kWxga{
    "wxga", {0, 0, 1920, 27}, {0, 0, 1280, 20}};  // as 1080p to 1280x800, with bars

struct Route {
  const char* name;
  int bits;
  bool lanes;
  ScaleMethod method = ScaleMethod::Bilinear;
  int refreshes = 1;  // of one frame
};

constexpr Route kLanes{"lanes", 8, true};
constexpr Route kRgb{"rgb", 8, false};
constexpr Route kLanes6{"lanes6", 6, true};
constexpr Route kFourOfLanes6{"lanes6x4", 6, true, ScaleMethod::Bilinear, 4};
constexpr Route kCubic{"bicubic", 8, true, ScaleMethod::Bicubic};
constexpr Route kLanes10{"lanes10", 10, true};

// The first pass has the set-up in it.
template <typename Job>
void count(const NoiseFormat& format, const Strip& strip, const char* side, const Job& job) {
  job();
  lvds_count_from();
  job();
  lvds_count_to();
  std::printf("%s/%s/%s %d\n", format.name, strip.name, side,
              strip.panel.width * strip.panel.height);
}

// The rows are written as RowWriter writes them, which needs more than the kernels to build.
void count_sink(Painter& painter, const NoiseFormat& format, const Strip& strip,
                const Route& route) {
  const NoiseFrame frame(format, strip.video.width, strip.video.height, 0);
  const size_t width = strip.panel.width;
  Aligned<uint64_t> words(width);
  Aligned<uint8_t> fourth(padded(strip.panel.width));
  const Rect target =
      fit(strip.video == kWxga.video ? 1920.0 / 27 : 1.0 * strip.panel.width / strip.panel.height,
          strip.panel);
  const Painter::RowSink write = [&](int /*y*/, const PixelRow& row, size_t /*worker*/) {
    if (!row.in_bytes()) return orc::pack(orc::Layout::Vesa30, row.pixels, 0, words.data());
    const std::array rows{row.bytes[0], row.bytes[1], row.bytes[2], fourth.data()};
    if (route.lanes) {
      orc::pack_bytes(route.bits == 6 ? orc::Layout::Bits18 : orc::Layout::Vesa24, rows, width, 0);
    }
    row.pairs != nullptr ? interleave_deep(rows, row.pairs, width, words.data())
                         : interleave(rows, width, words.data());
  };
  Stages stages{.dither = route.bits == 6 ? Dither::Frc : Dither::None,
                .split = route.bits == 10 ? Split::LowByte : Split::Bytes};
  Scene scene{.source = frame.source, .target = target, .scale_method = route.method};
  if (route.refreshes == 1) painter.set_scene(scene, {route.bits});
  count(format, strip, route.name, [&] {
    for (stages.refresh = 0; stages.refresh < route.refreshes; ++stages.refresh) {
      scene.levels = stages.refresh == 0 ? Levels::Keep : Levels::Reuse;
      if (route.refreshes > 1) painter.set_scene(scene, {route.bits});
      painter.paint(stages, write);
    }
  });
}

// With OPC's gain, overdrive by the model, and FRC, on a refresh that shows a new picture.
void count_rsds(Painter& painter, const Strip& strip) {
  const NoiseFrame frame(kNv12, strip.video.width, strip.video.height, 0);
  const Aligned<uint32_t> control(strip.panel.width);
  Aligned<uint32_t> words(strip.panel.width);
  const LevelStage gain(GreyCurve(Optics{}, 6), {std::nullopt, 1.4}, full_level(6));
  OverdriveStage overdrive(strip.panel.width, strip.panel.height, full_level(6));
  overdrive.set_table(modelled_table(8, 60));
  painter.set_scene({frame.source, strip.panel}, {6});
  const Painter::RowSink write = [&](int /*y*/, const PixelRow& row, size_t /*worker*/) {
    orc::pack_rsds(row.pixels, control.data(), words.data());
  };
  count(kNv12, strip, "rsds", [&] {
    overdrive.begin(true);
    painter.paint({&gain, &overdrive, Dither::Frc}, write);
  });
}

// Four instructions a turn: a known answer, by which tests/cross/count checks its own sums.
void count_known_loop() {
  constexpr Strip kTurns{"loop", {}, {0, 0, 10000, 1}};
  count({"known"}, kTurns, "four", [] {
#if defined(__arm__) || defined(__aarch64__)
    size_t left = 10000;
    asm volatile("1: nop\nnop\nsubs %0, %0, #1\nbne 1b" : "+r"(left) : : "cc");
#endif
  });
}

[[maybe_unused]] void count_libyuv(const NoiseFormat& format, const Strip& strip) {
  const NoiseFrame frame(format, strip.video.width, strip.video.height, 0);
  const int width = strip.panel.width;
  const int height = strip.panel.height;
  const auto stride = static_cast<int>(frame.source.components[0].stride);
  std::array<Aligned<uint8_t>, 4> made;
  for (Aligned<uint8_t>& plane : made) plane.resize(stride * height);
  count(format, strip, "libyuv", [&] {
    const uint8_t* y = frame.source.components[0].data;
    const uint8_t* u = frame.source.components[1].data;
    const uint8_t* v = frame.source.components[2].data;
    uint8_t* out = made[3].data();
    const bool paired = u == v;
    if (strip.video != strip.panel) {
      if (paired) {
        libyuv::NV12Scale(y, stride, u, stride, strip.video.width, strip.video.height,
                          made[0].data(), stride, made[1].data(), stride, width, height,
                          libyuv::kFilterBilinear);
      } else {
        libyuv::I420Scale(y, stride, u, stride, v, stride, strip.video.width, strip.video.height,
                          made[0].data(), stride, made[1].data(), stride, made[2].data(), stride,
                          width, height, libyuv::kFilterBilinear);
      }
      y = made[0].data();
      u = made[1].data();
      v = made[2].data();
    }
    if (paired) {
      libyuv::NV12ToARGB(y, stride, u, stride, out, stride, width, height);
    } else {
      libyuv::I420ToARGB(y, stride, u, stride, v, stride, out, stride, width, height);
    }
  });
}

}  // namespace
}  // namespace lvds::test

int main(int argc, char** /*argv*/) {
  using namespace lvds::test;
  const bool all = argc > 1;
  count_known_loop();
  for (const Strip& strip : {kPlain, kDown, kUp, kWxga}) {
    // One for each strip, as its tables take longer to make than all its jobs.
    lvds::Painter painter(strip.panel.width, strip.panel.height, 1);
    if (strip.video == kWxga.video) {
      count_sink(painter, kNv12, strip, kFourOfLanes6);
      continue;
    }
    if (strip.video == kUp.video) count_sink(painter, kNv12, strip, kCubic);
    if (all || strip.video != kUp.video) count_sink(painter, kNv12, strip, kRgb);
    count_sink(painter, kNv12, strip, kLanes);
    if (strip.video == strip.panel) {
      count_sink(painter, kI420, strip, kLanes);
      count_sink(painter, kBgrx, strip, kLanes);
      count_sink(painter, kP010, strip, kLanes10);
    }
    if (all || strip.video == strip.panel) count_sink(painter, kNv12, strip, kLanes6);
    if (all && strip.video == kDown.video) count_rsds(painter, strip);
  }
#ifndef __arm__  // Debian's libyuv for armhf has no NEON
  for (const Strip& strip : {kPlain, kDown}) {
    count_libyuv(kNv12, strip);
    if (all) count_libyuv(kI420, strip);
  }
#endif
}
