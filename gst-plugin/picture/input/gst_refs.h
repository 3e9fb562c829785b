// SPDX-License-Identifier: LGPL-2.1-or-later
// Owners for GStreamer's references.
#pragma once

#include <gst/gst.h>

#include "panel/owned.h"

namespace lvds {

// GStreamer's own unref functions for these are static inline, and so differ between files.
inline void unref_mini_object(void* object) { gst_mini_object_unref(GST_MINI_OBJECT_CAST(object)); }

template <typename T>
using MiniRef = Owned<T, unref_mini_object>;
template <typename T>
using ObjectRef = Owned<T, gst_object_unref>;

using BufferRef = MiniRef<GstBuffer>;
using StructureRef = Owned<GstStructure, gst_structure_free>;

}  // namespace lvds
