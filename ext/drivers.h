// SPDX-License-Identifier: LGPL-2.1-or-later
// What is known of a KMS driver beyond what it reports, and what a test commit does not show.
#pragma once

#include <limits>

#include "ext/planes.h"

namespace lvds::ext {

inline constexpr double kAnyScale = std::numeric_limits<double>::infinity();

// The defaults are for a driver that is not known.
struct DriverFacts {
  const char* name = "an unknown driver";
  std::optional<bool> has_scaler;
  double most_smaller = kAnyScale;  // how far its best plane scales
  double most_larger = kAnyScale;
  std::string_view encoding;  // of planes with no COLOR_ENCODING; their range is limited
  // A YUV source starts on a multiple of this column and on an even row. 0 is any fraction.
  int source_step = 2;
  int pitch_pixels = 1;           // a framebuffer's pitch is a multiple of this
  bool flips_primary = false;     // the primary plane takes a new format or size with no mode set
  bool keeps_format = false;      // a flip to another format or stride passes, and shows garbage
  bool one_buffer = false;        // all planes of a frame must be in one dmabuf
  bool flips_yuv_upright = true;  // YUV can be reflected top to bottom
  bool crops_nv15 = true;         // it finds a column of packed 10-bit samples
  bool slow_gamma = false;        // each new GAMMA_LUT costs a refresh, or shows one without it
  bool keeps_gamma = false;       // with no GAMMA_LUT it may go on using the last
  bool straight_alpha = false;    // it takes pixels as not premultiplied, and cannot be told
};

const DriverFacts& facts_of(const CardCaps& card);

}  // namespace lvds::ext
