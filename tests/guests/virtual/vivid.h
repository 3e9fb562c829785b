// SPDX-License-Identifier: LGPL-2.1-or-later
// vivid's outputs, and the inputs that they are looped to.
#pragma once

#include <linux/videodev2.h>

#include "ext/fd.h"
#include "tests/guests/virtual/player.h"

namespace lvds::test {

struct Vivid {
  const char* output;
  const char* input;
  bool planar;
};

inline constexpr Vivid kSinglePlanar{"/dev/video0", "/dev/video10", false};
inline constexpr Vivid kMultiPlanar{"/dev/video1", "/dev/video11", true};
inline constexpr const char* kAnalogOutput = "/dev/video2";

v4l2_bt_timings timings_of(const char* node);
// vivid takes the standard timings, and on an output any other that claims to be CVT.
void set_timings(const char* node, const v4l2_bt_timings& timings);
// The standard timing of this size at about 60 Hz.
void set_size(const Vivid& vivid, uint32_t width, uint32_t height);

// Makes every further call on the output's buffers fail, until it is stopped.
void break_queue(const Vivid& vivid);

// The XR24 picture that the output is sending.
std::string looped_back(const Vivid& vivid);

}  // namespace lvds::test
