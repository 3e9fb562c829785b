// SPDX-License-Identifier: LGPL-2.1-or-later
// What goes into the composer and what comes out: a picture for a refresh, and its buffer.
#pragma once

#include "compose/controls.h"
#include "picture/input/active_format.h"
#include "picture/input/video_frame.h"
#include "wire/driver_timing.h"

namespace lvds {

inline constexpr uint64_t kNoTime = UINT64_MAX;

// A frame, or one of its fields.
struct Picture {
  std::shared_ptr<const VideoFrame> frame;
  std::optional<int> field;
  // For the deinterlacer. It is always in the sink's own memory, and may be null.
  std::shared_ptr<const VideoFrame> neighbour;
  FieldContext context;
  bool fields_by_scaler = false;  // a plane shows them as they are, so no context is needed
  ActiveArea active;
  bool blank = false;  // only its overlays show
  Direction tagged = Direction::Identity;
  DeviceMode mode;
  Controls controls;
  uint64_t pts = kNoTime;

  // Set by the scheduler.
  uint64_t id = 0;
  int64_t first = 0;
  bool playing = false;    // not a preroll
  bool late = false;       // see PictureTime
  bool droppable = false;  // has no refresh of its own; shown only if nothing follows in time
};

struct Job {
  Picture picture;
  int64_t refresh = 0;
  bool fresh = false;  // the picture has not been drawn before
};

struct Drawn {
  std::shared_ptr<ext::Surface> surface;
  double opc_factor = 1;
  bool on_plane = false;
  bool copied = false;  // to a buffer of the display, for that plane
  std::shared_ptr<const std::string> route_reason;
  uint64_t bytes_read = 0;            // from dmabufs, since the refresh before
  bool changing = false;              // the next refresh differs, even with no new picture
  std::optional<int64_t> changes_at;  // a later one does
};

}  // namespace lvds
