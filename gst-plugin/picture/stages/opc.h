// SPDX-License-Identifier: LGPL-2.1-or-later
// Software OPC: decides, frame by frame, the level above which a picture may be clipped.
// The backlight is then lowered to the light of that level, and the pixels are raised to match.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace lvds {

// How many red, green and blue samples of the picture have each 8-bit level.
using Histogram = std::array<uint32_t, 256>;

// The lowest clip level, 0 to 255, whose root mean square error is at most `rms_levels`.
double lowest_clip_level(const Histogram& histogram, double rms_levels);

class OpcControl {
 public:
  // The clip level for a frame that comes `seconds` after the one before it. It is never under
  // `floor`, the level at which the backlight reaches its least duty.
  double next(const Histogram& histogram, double strength, double floor, double seconds);

 private:
  void watch(double goal, double seconds);
  void glide(double goal, double floor, double seconds);

  std::optional<Histogram> last_;
  double level_ = 255;
  bool falling_ = false;
  // In levels.
  double last_goal_ = 255;
  double last_step_ = 0;
  double jitter_ = 0.5;
  // In seconds.
  double since_cut_ = 0;
  double since_jump_ = 0;
  double since_needed_ = 0;
  double behind_ = 0;  // for which a fall has not kept up
};

}  // namespace lvds
