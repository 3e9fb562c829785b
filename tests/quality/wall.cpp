// SPDX-License-Identifier: LGPL-2.1-or-later
// What an overlay costs on one tile of a video wall, beside the same on a single panel.
#include <cstdio>
#include <ctime>
#include <limits>

#include "panel/error.h"
#include "tests/picture/player.h"
#include "tests/quality/quality.h"

namespace lvds::bench {
namespace {

using namespace lvds::test;

constexpr int kFrames = 20;
constexpr int kRuns = 5;  // of which the fastest counts

// The same pixels under a new number, which the sink must take for a new overlay.
BufferRef with_new_overlay(const BufferRef& frame) {
  GstVideoOverlayComposition* old =
      gst_buffer_get_video_overlay_composition_meta(frame.get())->overlay;
  const MiniRef<GstVideoOverlayComposition> fresh(gst_video_overlay_composition_copy(old));
  BufferRef copy(gst_buffer_copy_region(frame.get(), GST_BUFFER_COPY_MEMORY, 0, -1));
  gst_buffer_add_video_overlay_composition_meta(copy.get(), fresh.get());
  return copy;
}

// The CPU time of the whole process, on a tile in the middle of the wall.
double ms_a_frame(const Video& video, const BufferRef& frame, int side) {
  const Panel panel = shipped("samsung-lsc460hj03", 8, Wire::Rgb);
  Player player(panel, cat("n-threads=1 render-rectangle=\"<", -panel.width * (side / 2), ",",
                           -panel.height * (side / 2), ",", panel.width * side, ",",
                           panel.height * side, ">\""));
  for (int i = 0; i < kFrames; ++i) player.add(video, with_new_overlay(frame));
  const std::clock_t start = std::clock();
  player.play_to("/dev/null");
  if (player.pipeline().stat("frames-shown") != kFrames)
    throw std::runtime_error("the wall has lost frames");
  return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / kFrames;
}

}  // namespace

void wall() {
  std::puts(
      "\nA full-frame overlay that changes each frame: a tile takes at most 1.5 times the time of "
      "a single 1920x1080 panel\n\n"
      "| Video and overlay | Wall | Single, ms a frame | Tile | Ratio | Met |\n"
      "|---|---|---|---|---|---|");
  for (const auto& [width, height] : {std::pair{640, 360}, {1920, 1080}}) {
    const Video video("I420", width, height);
    const Image picture = noise(width, height);
    const BufferRef frame =
        with_subtitles(video.pack(picture), {{picture, picture, {0, 0, width, height}}});
    for (const int side : {2, 6, 8}) {
      double single = std::numeric_limits<double>::max();
      double tile = single;
      for (int run = 0; run < kRuns; ++run) {
        single = std::min(single, ms_a_frame(video, frame, 1));
        tile = std::min(tile, ms_a_frame(video, frame, side));
      }
      std::printf("| %dx%d | %dx%d | %.1f | %.1f | %.2f | %s |\n", width, height, side, side,
                  single, tile, tile / single, verdict(tile <= 1.5 * single));
    }
  }
}

}  // namespace lvds::bench
