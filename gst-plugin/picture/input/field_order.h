// SPDX-License-Identifier: LGPL-2.1-or-later
// What a buffer's flags and caps say of its fields. Field 0 is the even rows, and 1 the odd ones.
#pragma once

#include <vector>

#include "picture/input/video_frame.h"

namespace lvds {

// In the order of their times: none for a whole frame, and three where the first is repeated.
std::vector<int> fields_of(const VideoFrame& frame);

// With interlace-mode=alternate, where each buffer is one field.
struct LoneField {
  std::optional<int> field;
  std::optional<int> first;  // which of a frame's two comes first
};
std::optional<LoneField> lone_field_of(const VideoFrame& frame);

// Gives a frame that was woven of lone fields their order and their time. `second` may be null.
void mark_woven(const VideoFrame& woven, int first_field, const VideoFrame* second);

}  // namespace lvds
