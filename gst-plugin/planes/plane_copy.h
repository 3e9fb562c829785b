// SPDX-License-Identifier: LGPL-2.1-or-later
// A frame's copy in the display's own memory, at its own size, for a plane to scale and convert.
#pragma once

#include <gst/video/video.h>

#include "ext/planes.h"
#include "picture/source.h"

namespace lvds {

class PlaneCopy {
 public:
  // The layout of a copy, with no memory yet. `format` is one that plane_fourccs() has.
  static ext::DmaFrame layout(GstVideoFormat format, int width, int height);

  // Gives `frame` this object's memory, which is kept from call to call. False if there is none.
  bool attach(ext::Planes& planes, ext::DmaFrame& frame);
  // `source` is in the format of `frame` if that is `same`. Else it is any YUV, and `frame` is
  // NV12.
  void fill(const ext::DmaFrame& frame, const Source& source, const GstVideoFormatInfo* same) const;

 private:
  ext::Fd file_;
  uint64_t id_ = 0;
  size_t bytes_ = 0;
  std::unique_ptr<ext::Mapping> memory_;
};

}  // namespace lvds
