// Finds the card, connector, CRTC and plane that lead to the panel.
#pragma once

#include "ext/kms/objects.h"

namespace lvds::ext::kms {

struct Route {
  std::shared_ptr<Card> card;
  // A descriptor that no one else has: `card`, unless that is shared. Null if none can be opened.
  std::shared_ptr<Card> own;
  Object connector;
  Object crtc;
  Object plane;
  std::vector<Object> leftovers;       // the CRTC's other planes, unless they are an application's
  std::vector<uint32_t> formats;       // the plane's
  std::vector<drmModeModeInfo> modes;  // the connector's, the preferred one first
  double width_mm = 0;
  double height_mm = 0;
};

Route find_route(const DeviceChoice& choice);

}  // namespace lvds::ext::kms
