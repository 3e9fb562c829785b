// SPDX-License-Identifier: LGPL-2.1-or-later
// The GLib types of the enumerations that properties use.
#pragma once

#include <gst/video/video.h>

#include "compose/controls.h"
#include "scanout/settings.h"

namespace lvds {

enum class Pacing { Auto, Timestamps, Arrival };
enum class SignalAction { Black, Standby };

GType enum_type(Pacing /*tag*/);
GType enum_type(SignalAction /*tag*/);
GType enum_type(Offload /*tag*/);
GType enum_type(Mapping /*tag*/);
GType enum_type(Framing /*tag*/);
GType enum_type(Payload /*tag*/);
GType enum_type(Overdrive /*tag*/);
GType enum_type(Dither /*tag*/);
GType enum_type(Opc /*tag*/);
GType enum_type(DeinterlaceMethod /*tag*/);
GType enum_type(Fit /*tag*/);
GType enum_type(ScaleMethod /*tag*/);
GType enum_type(IdleAction /*tag*/);
inline GType enum_type(Direction /*tag*/) { return GST_TYPE_VIDEO_ORIENTATION_METHOD; }

}  // namespace lvds
