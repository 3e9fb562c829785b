// What passes between the three threads: pictures to draw, and drawn refreshes to send.
#pragma once

#include "picture/video_frame.h"
#include "scanout/mode_chooser.h"

namespace lvds {

// A frame, or one of its fields.
struct Picture {
  std::shared_ptr<const VideoFrame> frame;
  std::optional<int> field;
  GstVideoOrientationMethod tagged = GST_VIDEO_ORIENTATION_IDENTITY;
  DeviceMode mode;
  Controls controls;
  GstClockTime pts = GST_CLOCK_TIME_NONE;

  // Set by the schedule.
  uint64_t id = 0;
  int64_t first = 0;
  bool playing = false;  // not a preroll
  bool spare = false;    // has no refresh of its own, and is shown only if nothing follows in time
};

// In nanoseconds: on the pipeline's clock with sync, else in running time.
struct PictureTime {
  std::optional<int64_t> start;
  std::optional<int64_t> duration;
  double interval = 0;  // nominal, between pictures; 0 for no fixed rate
};

struct Job {
  Picture picture;
  int64_t refresh = 0;
  bool fresh = false;  // the picture has not been drawn before
};

struct Drawn {
  std::shared_ptr<ext::Surface> surface;
  double opc_factor = 1;
  bool zero_copy = false;
  bool changing = false;              // the next refresh differs, even with no new picture
  std::optional<int64_t> changes_at;  // a later one does
};

struct Refresh {
  Picture picture;  // without its frame
  int64_t index = 0;
  Drawn drawn;
};

struct Stats {
  std::optional<Mode> mode;
  int64_t refreshes = 0;
  int64_t shown = 0;
  int64_t repeated = 0;
  int64_t dropped = 0;
  int64_t underruns = 0;
  int64_t zero_copy = 0;
  int64_t draws = 0;
  std::chrono::nanoseconds draw_time{0};
  GstClockTime pts = GST_CLOCK_TIME_NONE;
  GstClockTime shown_at = GST_CLOCK_TIME_NONE;
};

}  // namespace lvds
