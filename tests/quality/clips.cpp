// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/quality/clips.h"

#include <gst/app/gstappsink.h>

#include <ctime>

#include "panel/error.h"
#include "tests/support/pipeline.h"

namespace lvds::bench {

double cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

Frames decoded(const std::string& clip, size_t most) {
  test::Pipeline pipeline(cat("filesrc location=", clip,
                              " ! decodebin ! videoconvert ! video/x-raw,format=I420 ! appsink "
                              "name=out sync=false max-buffers=2"));
  pipeline.play();
  Frames frames;
  while (frames.size() < most) {
    const MiniRef<GstSample> sample(
        gst_app_sink_try_pull_sample(GST_APP_SINK(pipeline.element("out")), 60 * GST_SECOND));
    if (!sample) break;
    const auto format = std::make_shared<VideoFormat>(gst_sample_get_caps(sample.get()));
    frames.push_back(VideoFrame(gst_sample_get_buffer(sample.get()), format).detached());
  }
  if (frames.size() < 4) throw std::runtime_error("Cannot decode " + clip);
  frames.resize(frames.size() / 2 * 2);
  return frames;
}

}  // namespace lvds::bench
