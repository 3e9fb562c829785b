// SPDX-License-Identifier: LGPL-2.1-or-later
// The DMA_DRM caps of GStreamer 1.24 and later, which name a dmabuf's format as DRM does.
#pragma once

#include "ext/planes.h"
#include "picture/input/gst_refs.h"
#include "picture/input/video_format.h"

namespace lvds {

// Each is empty with an older GStreamer.
MiniRef<GstCaps> any_drm_caps();
MiniRef<GstCaps> drm_caps_of(const std::vector<ext::PlaneFormat>& formats);
// Every linear format that the CPU can read.
std::vector<ext::PlaneFormat> linear_drm_formats();

// From a value of drm-format.
ext::PlaneFormat drm_format_named(const std::string& name);

// Of fixed caps of either kind. Throws an Error for those that the sink cannot show.
VideoFormat video_format_of(const GstCaps* caps);

}  // namespace lvds
