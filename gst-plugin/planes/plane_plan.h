// SPDX-License-Identifier: LGPL-2.1-or-later
// Which planes show a frame, and how: a pure function of what the card can do.
#pragma once

#include "ext/drivers.h"
#include "picture/geometry.h"

namespace lvds {

struct PlaneRequest {
  ext::PlaneFormat format;
  size_t stride = 0;
  Rect crop;
  Orientation turn;
  Rect target;  // may reach beyond the panel
  Rect panel;
  std::string_view encoding;  // as COLOR_ENCODING and COLOR_RANGE name them; empty for RGB
  std::string_view range;
  bool text = false;
  bool exact = false;        // no plan may differ from the drawn picture
  bool split = false;        // the frame is in more than one dmabuf
  std::optional<int> field;  // the framebuffer has only these rows of the frame that `crop` is in

  bool operator==(const PlaneRequest&) const = default;
};

struct PlaneChoice {
  // The best first; a test commit has the last word. The video's encoding and range are those that
  // the plane will really use, and the encoding is empty where that is not known.
  std::vector<ext::PlanePlan> plans;
  std::string reason;        // where there is none: why, and the cure
  bool moves_edges = false;  // by a pixel or more, to where the driver can start and end
};

PlaneChoice plan_planes(const ext::CardCaps& card, const PlaneRequest& request);

// What a frame may come in to be shown directly, each once.
std::vector<ext::PlaneFormat> video_formats(const ext::CardCaps& card);

// The matrix of the planes that cannot be told one; empty where that is not known, or all can.
std::string_view fixed_encoding(const ext::CardCaps& card);

}  // namespace lvds
