// SPDX-License-Identifier: LGPL-2.1-or-later
// Rows of NV12 from YUV of any layout. Bits beyond eight are cut, and so are samples beyond 4:2:0.
#pragma once

#include "picture/source.h"

namespace lvds {

// `width` is the frame's, in pixels. `out` is only written.
void nv12_luma_row(const Source& source, int y, int width, uint8_t* out);
void nv12_chroma_row(const Source& source, int y, int width, uint8_t* out);

}  // namespace lvds
