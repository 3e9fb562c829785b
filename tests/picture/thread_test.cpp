// SPDX-License-Identifier: LGPL-2.1-or-later
// The number of threads changes no byte.
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

Capture played(const Panel& panel, const std::string& properties) {
  const int width = panel.width;
  const int height = panel.height;
  const Subtitle subtitle{noise(30, 40), noise(30, 40, 8, 9), {9, 13, 30, 40}};
  Player player(panel, properties);
  unsigned seed = 0;
  for (const Video& video : {Video("NV12", width, height),
                             {"I420", width, height},
                             {"BGRx", width, height},
                             {"P010_10LE", width, height},
                             {"I420", width / 3, height / 2},
                             {"NV12", 3 * width, 2 * height},
                             {"YUY2", width, height, "interlace-mode=interleaved,framerate=30/1"},
                             {"I420_10LE", width, height, "colorimetry=bt2100-pq"}}) {
    const auto dark = [&] {
      return noise(video.info.width, video.info.height, video.bits() - 1, ++seed);
    };
    player.add(video, dark(), 2).add(video, with_subtitles(video.pack(dark()), {subtitle}));
  }
  return player.play();
}

}  // namespace

LVDS_TEST(any_number_of_threads_gives_the_same_bytes) {
  for (const Panel& panel :
       {Panel{100, 150, 8}, {100, 150, 10, Wire::Jeida, 4}, {100, 150, 6, Wire::Rgb}}) {
    for (const char* stages :
         {"", "overdrive=software", "video-direction=90r hue=0.1",
          "opc=software overdrive=software dither=frc grey-correction=true gamma=2.4"}) {
      const Capture alone = played(panel, cat(stages, " n-threads=1"));
      CHECK(alone.refreshes() >= 24);
      for (const int threads : {0, 3, 16}) {
        context(cat(panel.text(), " ", stages, ", ", threads, " threads"));
        const Capture shared = played(panel, cat(stages, " n-threads=", threads));
        CHECK(shared.bytes == alone.bytes);
        CHECK(shared.duty == alone.duty);
      }
    }
  }
}

}  // namespace lvds::test
