// SPDX-License-Identifier: LGPL-2.1-or-later
// The elements of the plugin.
#pragma once

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE(lvdssink);
GST_ELEMENT_REGISTER_DECLARE(lvdsdec);
