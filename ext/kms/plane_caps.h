// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads what a CRTC's planes can do from their properties.
#pragma once

#include "ext/kms/objects.h"

namespace lvds::ext::kms {

// For the log: a line for the card, and one for each run of planes that are alike.
std::vector<std::string> describe(const CardCaps& caps);

std::string driver_of(const Card& card);

// Those that the CRTC has or can get, in the driver's order but with the cursors last.
std::vector<Object> planes_for(const Card& card, int crtc_index, uint32_t crtc_id);

// Of `planes`, in their order. A cursor counts only as the first.
CardCaps caps_of(const Card& card, const Object& crtc, const std::vector<Object>& planes);

}  // namespace lvds::ext::kms
