// Finds the card, connector, CRTC and plane that lead to the panel.
#pragma once

#include "ext/kms_objects.h"

namespace lvds::ext::kms {

struct Route {
  std::shared_ptr<Card> card;
  Object connector;
  Object crtc;
  Object plane;
  std::vector<uint32_t> formats;       // the plane's
  std::vector<drmModeModeInfo> modes;  // the connector's, the preferred one first
  double width_mm = 0;
  double height_mm = 0;
};

Route find_route(const DeviceChoice& choice);

}  // namespace lvds::ext::kms
