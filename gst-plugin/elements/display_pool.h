// SPDX-License-Identifier: LGPL-2.1-or-later
// A buffer pool in the display's own memory, so that what upstream makes there needs no copy.
#pragma once

#include <gst/gst.h>

#include <functional>

#include "ext/fd.h"

namespace lvds {

// `allocate` gives a dmabuf of that many bytes. Where it gives none, a buffer is in system memory.
GstBufferPool* new_display_pool(std::function<ext::Fd(size_t)> allocate);

}  // namespace lvds
