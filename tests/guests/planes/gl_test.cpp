// SPDX-License-Identifier: LGPL-2.1-or-later
// GStreamer's GL elements, on Mesa's software renderer, as the converter of a SoC that has no
// other.
#include "tests/guests/planes/screen.h"

namespace lvds::test {
namespace {

constexpr int kWidth = 128;
constexpr int kHeight = 96;

// As in docs/socs.md, for a smaller panel.
constexpr const char* kByGl =
    "glupload ! glcolorconvert ! glvideomixerelement background=black sink_0::width=128 "
    "sink_0::height=96 "
    "sink_0::sizing-policy=keep-aspect-ratio ! "
    "video/x-raw(memory:GLMemory),width=128,height=96 ! glcolorconvert ! gldownload ! "
    "video/x-raw(memory:DMABuf),drm-format=XR24 ! ";

struct Shown {
  std::string pixels;
  double draws;
  double bytes_read;
  bool imported;
};

Shown show(const std::string& converter, const std::string& offload) {
  const Console console;
  const TempDir folder;
  Pipeline pipeline(cat(
      "videotestsrc pattern=smpte100 ! video/x-raw,format=NV12,width=448,"
      "height=252,framerate=10/1,colorimetry=bt709 ! ",
      converter, "lvdssink name=sink ", small_panel(folder, "samsung-lta230an03", kWidth, kHeight),
      " dither=none offload=", offload));
  CHECK(pipeline.reach(GST_STATE_PLAYING));
  CHECK(pipeline.await_stat("frames-shown", 20));
  return {written_back(kWidth, kHeight), pipeline.stat("draws"), pipeline.stat("dmabuf-bytes-read"),
          shows_imported_memory()};
}

LVDS_TEST(gl_scales_and_converts_into_the_displays_own_buffers) {
  g_setenv("GST_GL_WINDOW", "surfaceless", TRUE);
  g_setenv("GST_GL_API", "gles2", TRUE);
  const Shown by_gl = show(kByGl, "require");
  CHECK_EQ(by_gl.draws, 0);
  CHECK_EQ(by_gl.bytes_read, 0);
  CHECK(!by_gl.imported);

  // The middle of each colour bar, and of the black bars above and below the video.
  const Shown drawn = show("", "off");
  for (const int y : {5, 30, 60, 90}) {
    for (int x = kWidth / 14; x < kWidth; x += kWidth / 7) {
      for (int at = 4 * (y * kWidth + x), end = at + 3; at < end; ++at) {
        context(cat(x, ", ", y));
        CHECK_NEAR(static_cast<uint8_t>(by_gl.pixels[at]), static_cast<uint8_t>(drawn.pixels[at]),
                   3);
      }
    }
  }
}

}  // namespace
}  // namespace lvds::test
