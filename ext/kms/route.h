// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the card, connector, CRTC and planes that lead to the panel.
#pragma once

#include "ext/kms/objects.h"

namespace lvds::ext::kms {

struct Route {
  std::shared_ptr<Card> card;
  // A descriptor that no one else has: `card`, unless that is shared. Null if none can be opened.
  std::shared_ptr<Card> own;
  Object connector;
  Object crtc;
  int crtc_index = 0;
  // Those of caps.planes, and then the cursors. With a shared descriptor there is only the first.
  std::vector<Object> planes;
  CardCaps caps;
  HostPanel host;
  std::vector<drmModeModeInfo> modes;  // the connector's, the preferred one first
  double width_mm = 0;
  double height_mm = 0;
};

Route find_route(const DeviceChoice& choice);

}  // namespace lvds::ext::kms
