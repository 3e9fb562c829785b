// SPDX-License-Identifier: LGPL-2.1-or-later
// What vkms composes, read back through its writeback connector, and the sources that feed it.
#pragma once

#include <gst/video/video.h>

#include "tests/guests/virtual/card.h"

namespace lvds::test {

// BGRx pixels. The card must be open in this process, as its DRM master.
std::string written_back(int width, int height);

// The formats on the planes, from the kernel's own account, such as "XR24 NV12".
std::string plane_formats();
// Whether the kernel says that a framebuffer on show is another device's memory.
bool shows_imported_memory();

// The name of a profile that has this refresh rate.
inline std::string panel_for(int hz) { return hz < 100 ? "samsung-lta230an03" : "lg-lc320wud"; }

// vivid's camera, which gives dmabufs.
std::string camera(int width, int height, int fps = 30);
// One of videotestsrc's frames, in a dmabuf. `pattern` is that element's properties.
BufferRef heap_frame(const std::string& caps, const std::string& pattern);
// The node of a V4L2 device, by the start of its name.
std::string video_node(const std::string& name);

// A half-clear white box at 8, 8 of 48 x 16 pixels.
MiniRef<GstVideoOverlayComposition> subtitle();

}  // namespace lvds::test
