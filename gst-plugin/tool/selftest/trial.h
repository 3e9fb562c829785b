// SPDX-License-Identifier: LGPL-2.1-or-later
// Plays one kind of everyday video through the sink, from start to power-down, and measures it.
#pragma once

#include <gst/video/video.h>

#include <array>

#include "tool/sink_host.h"

namespace lvds::tool {

struct EverydayVideo {
  const char* name;
  int width;
  int height;
  int fps;
  bool interlaced = false;
  // NV12 comes in the sink's own buffers, as from a hardware decoder. I420 is a software decoder's.
  GstVideoFormat format = GST_VIDEO_FORMAT_NV12;
};

inline constexpr std::array kEverydayVideos{
    EverydayVideo{"1080p60", 1920, 1080, 60},
    EverydayVideo{"1080p24", 1920, 1080, 24},
    EverydayVideo{"1080i25", 1920, 1080, 25, true},
    EverydayVideo{"576p25", 720, 576, 25},
    EverydayVideo{"576i25", 720, 576, 25, true},
    EverydayVideo{"540p30-software", 960, 540, 30, false, GST_VIDEO_FORMAT_I420},
};

// The counts leave the first second out.
struct Trial {
  StructureRef stats;      // the sink's panel-stats after the stop
  double cpu_percent = 0;  // of one core, for the whole process
  int64_t shown = 0;
  int64_t dropped = 0;
  int64_t underruns = 0;
  double refresh_hz = 0;
  std::optional<double> real_hz;  // none where the device has no clock of its own
};

// Throws the sink's error. An interruption ends it early.
Trial play_trial(const EverydayVideo& video, GstElement* sink, double seconds,
                 const Warned& warned);

// Any numeric field; 0 where it is missing.
double number_in(const GstStructure* fields, const char* name);

}  // namespace lvds::tool
