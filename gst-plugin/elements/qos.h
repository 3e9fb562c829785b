// SPDX-License-Identifier: LGPL-2.1-or-later
// Corrects the QoS events that the base class sends upstream.
#pragma once

#include <gst/gst.h>

namespace lvds {

// The event with `lead` taken off its lateness: frames are asked for that much before their time,
// and are not late until it is used up. It takes the caller's reference.
GstEvent* without_lead(GstEvent* event, GstClockTime lead);

}  // namespace lvds
