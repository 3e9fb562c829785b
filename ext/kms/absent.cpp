// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes the KMS back end's place in a build with -Dkms=disabled.
#include <cerrno>

#include "ext/planes.h"

namespace lvds::ext {

std::unique_ptr<Device> open_kms(const DeviceChoice& /*choice*/) {
  throw Error(EINVAL,
              "This gst-lvds was built without KMS. Set device to a V4L2, framebuffer or "
              "stream device, or build it with -Dkms=enabled.");
}

std::vector<ConnectorInfo> list_connectors(const std::string& /*path*/) {
  throw Error(EINVAL, "This gst-lvds was built without KMS. Build it with -Dkms=enabled.");
}

CardProbe probe_card(const DeviceChoice& /*choice*/) { return {}; }

bool stop_crtc(int /*card*/, uint32_t /*crtc*/) { return false; }
void clear_colour_tables(const LinkHold& /*hold*/) {}

}  // namespace lvds::ext
