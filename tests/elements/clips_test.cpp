// SPDX-License-Identifier: LGPL-2.1-or-later
// Real videos, whole, on every virtual panel.
#include <gst/app/gstappsink.h>

#include "panel/profile.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

// The last picture that `source` gives, brought to 160 x 90 by GStreamer's own converter.
std::string last_picture(const std::string& source, bool bars) {
  Pipeline pipeline(source + " ! videoconvert ! videoscale method=bilinear2 add-borders=" +
                    (bars ? "true" : "false") +
                    " ! video/x-raw,format=RGB,width=160,"
                    "height=90,pixel-aspect-ratio=1/1 ! appsink name=out sync=false drop=true "
                    "max-buffers=1 wait-on-eos=false");
  pipeline.play();
  CHECK_EQ(pipeline.wait(), "");
  const MiniRef<GstSample> sample(gst_app_sink_pull_sample(GST_APP_SINK(pipeline.element("out"))));
  CHECK(sample != nullptr);
  std::string bytes(size_t{160} * 90 * 3, 0);
  gst_buffer_extract(gst_sample_get_buffer(sample.get()), 0, bytes.data(), bytes.size());
  return bytes;
}

void play_on_every_panel(size_t index) {
  const TempDir folder;
  const std::string source = "filesrc location=" + sample_videos().at(index) + " ! decodebin";
  const std::string want = last_picture(source, true);
  for (const std::string& panel : all_panels()) {
    context(cat(sample_videos()[index], " on ", panel));
    Pipeline pipeline(cat(source, " ! lvdssink name=sink sync=false device=virtual panel=", panel,
                          " snapshot=", folder.path("png")));
    CHECK_EQ(pipeline.run(), "");
    CHECK(pipeline.warnings.empty());
    CHECK(pipeline.stat("frames-shown") > 30);

    const std::string got =
        last_picture("filesrc location=" + folder.path("png") + " ! pngdec", false);
    double error = 0;
    for (size_t i = 0; i < got.size(); ++i) {
      error += std::abs(static_cast<uint8_t>(got[i]) - static_cast<uint8_t>(want[i]));
    }
    CHECK_WITHIN(error / static_cast<double>(got.size()), 0, 4);
  }
}

LVDS_TEST(first_video) { play_on_every_panel(0); }
LVDS_TEST(second_video) { play_on_every_panel(1); }
LVDS_TEST(third_video) { play_on_every_panel(2); }
LVDS_TEST(fourth_video) { play_on_every_panel(3); }
LVDS_TEST(fifth_video) { play_on_every_panel(4); }

}  // namespace
}  // namespace lvds::test
