// Which planes show a frame, and how: a pure function of what the card can do.
#pragma once

#include "ext/planes.h"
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

  bool operator==(const PlaneRequest&) const = default;
};

struct PlaneChoice {
  std::vector<ext::PlanePlan> plans;  // the best first; a test commit has the last word
  std::string reason;                 // where there is none: why, and the cure
};

PlaneChoice plan_planes(const ext::CardCaps& card, const PlaneRequest& request);

// KMS has no way to ask this, so it is known by the driver's name. Nothing for an unknown one.
std::optional<bool> has_scaler(const ext::CardCaps& card);

// What a frame may come in to be shown directly, each once.
std::vector<ext::PlaneFormat> video_formats(const ext::CardCaps& card);

}  // namespace lvds
