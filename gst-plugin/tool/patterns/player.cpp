// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/patterns/player.h"

#include <cmath>

#include "tool/feed.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

GstVideoInfo format_of(const Picture& picture) {
  GstVideoInfo info;
  gst_video_info_set_format(
      &info, picture.depth == 10 ? GST_VIDEO_FORMAT_BGR10A2_LE : GST_VIDEO_FORMAT_BGRx,
      picture.width, picture.height);
  return info;
}

// Of the size and depth that the sink has settled on.
Picture black_for(GstElement* sink, Feed& feed) {
  // Any caps make it choose its mode, and panel-stats then has the panel's figures.
  feed.set_format(format_of(Picture(2, 2, 8)));
  feed.wait(0);
  int width = 0;
  int height = 0;
  int depth = 0;
  if (gst_structure_get(stats_in(sink).get(), "width", G_TYPE_INT, &width, "height", G_TYPE_INT,
                        &height, "bit-depth", G_TYPE_INT, &depth, nullptr) == FALSE) {
    throw Error(Error::Kind::Device, "lvdssink did not start. Run with GST_DEBUG=3 to see why.");
  }
  return {width, height, depth};
}

}  // namespace

void play(const Pattern& pattern, const Properties& properties, std::optional<double> seconds) {
  const ObjectRef<GstElement> sink = make_sink(properties);
  std::vector<BufferRef> frames;
  Feed feed(sink.get());
  const Picture black = black_for(sink.get(), feed);
  if (!seconds) note(cat("Showing ", pattern.name, ". Ctrl-C powers the panel down."));
  for (const auto& draw : pattern.pictures) {
    Picture picture = black;
    draw(picture);
    frames.emplace_back(
        gst_buffer_new_memdup(picture.pixels().data(), 4 * picture.pixels().size()));
  }
  const bool once = seconds == 0;
  const GstClockTime end = seconds ? std::llround(*seconds * GST_SECOND) : GST_CLOCK_TIME_NONE;
  feed.set_format(format_of(black));
  feed.start([&frames, once, end](uint64_t i) {
    if (once ? i >= frames.size() : i * GST_SECOND >= end) return BufferRef();
    BufferRef buffer(gst_buffer_copy(frames[i % frames.size()].get()));
    if (!once) {
      buffer->pts = i * GST_SECOND;
      buffer->duration = std::min<GstClockTime>(GST_SECOND, end - buffer->pts);
    }
    return buffer;
  });
  while (!was_interrupted() && !feed.wait(100 * GST_MSECOND)) continue;
  feed.stop();  // the virtual panel judges the power-down too
}

}  // namespace lvds::tool
