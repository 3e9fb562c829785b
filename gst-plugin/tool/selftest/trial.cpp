// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/selftest/trial.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <ctime>

#include "tool/feed.h"

namespace lvds::tool {
namespace {

// They are drawn once and take turns, so that the CPU time is the sink's.
constexpr int kFrames = 8;
constexpr double kLongestStart = 30;

GstVideoInfo format_of(const EverydayVideo& video) {
  GstVideoInfo info;
  gst_video_info_set_interlaced_format(&info, video.format,
                                       video.interlaced ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
                                                        : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE,
                                       video.width, video.height);
  info.fps_n = video.fps;
  return info;
}

// Soft grey stripes that glide sideways. They move from field to field, as a still picture or film
// would be too easy to deinterlace.
void draw(const GstVideoInfo& info, int step, GstBuffer* buffer) {
  GstVideoFrame frame;
  if (gst_video_frame_map(&frame, &info, buffer, GST_MAP_WRITE) == FALSE)
    throw Error(Error::Kind::Device, "Cannot write to a video frame. Free some memory.");
  constexpr int kPeriod = 16 * kFrames;
  std::vector<uint8_t> stripes(info.width + kPeriod);
  for (int x = 0; x < std::ssize(stripes); ++x)
    stripes[x] = static_cast<uint8_t>(64 + 2 * std::abs(x % kPeriod - kPeriod / 2));
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES(&frame); ++plane) {
    const ptrdiff_t stride = GST_VIDEO_FRAME_PLANE_STRIDE(&frame, plane);
    for (int y = 0; y < (plane == 0 ? info.height : info.height / 2); ++y) {
      uint8_t* row = static_cast<uint8_t*>(frame.data[plane]) + y * stride;
      if (plane == 0) {
        const int half_steps = 2 * step + (GST_VIDEO_INFO_IS_INTERLACED(&info) ? y % 2 : 0);
        std::memcpy(row, &stripes[(y + half_steps * kPeriod / kFrames / 2) % kPeriod], info.width);
      } else {
        std::memset(row, 128, stride);
      }
    }
  }
  gst_video_frame_unmap(&frame);
}

double seconds_of(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
}

struct Counts {
  explicit Counts(GstElement* sink)
      : stats(stats_in(sink)), late(number_in(stats_in(sink, "stats").get(), "dropped")) {}

  [[nodiscard]] int64_t since(const Counts& before, const char* field) const {
    return std::llround(number_in(stats.get(), field) - number_in(before.stats.get(), field));
  }

  StructureRef stats;
  double late;  // frames that the base class has dropped
  double time = seconds_of(CLOCK_MONOTONIC);
  double cpu = seconds_of(CLOCK_PROCESS_CPUTIME_ID);
};

}  // namespace

double number_in(const GstStructure* fields, const char* name) {
  const GValue* value = gst_structure_get_value(fields, name);
  GValue number = G_VALUE_INIT;
  g_value_init(&number, G_TYPE_DOUBLE);
  return value != nullptr && g_value_transform(value, &number) != FALSE
             ? g_value_get_double(&number)
             : 0;
}

Trial play_trial(const EverydayVideo& video, GstElement* sink, double seconds,
                 const Warned& warned) {
  const GstVideoInfo info = format_of(video);
  std::vector<BufferRef> frames;
  Feed feed(sink);
  feed.set_format(info);
  feed.wait(0, warned);
  frames = feed.allocate(info, kFrames);
  for (int step = 0; step < kFrames; ++step) draw(info, step, frames[step].get());
  feed.start([&](uint64_t i) {
    BufferRef buffer(gst_buffer_copy(frames[i % kFrames].get()));
    buffer->pts = i * GST_SECOND / video.fps;
    buffer->duration = GST_SECOND / video.fps;
    if (video.interlaced) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
    return buffer;
  });

  const auto play_until = [&](double end, const std::function<bool()>& is_done = {}) {
    while (!was_interrupted() && seconds_of(CLOCK_MONOTONIC) < end && !(is_done && is_done()))
      feed.wait(100 * GST_MSECOND, warned);
  };
  const auto is_playing = [&] {
    GstState state = GST_STATE_NULL;
    gst_element_get_state(sink, &state, nullptr, 0);
    return state == GST_STATE_PLAYING;
  };
  play_until(seconds_of(CLOCK_MONOTONIC) + kLongestStart, is_playing);
  if (!was_interrupted() && !is_playing()) {
    throw Error(Error::Kind::Device, cat("The panel showed no picture in ", kLongestStart,
                                         " s. Run with GST_DEBUG=lvds*:4 to see where it waits."));
  }
  play_until(seconds_of(CLOCK_MONOTONIC) + 1);
  const Counts first(sink);
  play_until(first.time + seconds);
  const Counts last(sink);
  feed.stop(warned);

  Trial trial{.cpu_percent = 100 * (last.cpu - first.cpu) / (last.time - first.time),
              .shown = last.since(first, "frames-shown"),
              .dropped = last.since(first, "frames-dropped") + std::llround(last.late - first.late),
              .underruns = last.since(first, "underruns"),
              .refresh_hz = number_in(last.stats.get(), "refresh-hz")};
  if (const double hz = number_in(last.stats.get(), "measured-refresh-hz"); hz > 0)
    trial.real_hz = hz;
  trial.stats = stats_in(sink);
  return trial;
}

}  // namespace lvds::tool
