// SPDX-License-Identifier: LGPL-2.1-or-later
// A property's value as a user types it. gst_util_set_object_arg() would pass over a wrong one.
#pragma once

#include <string>

#include "picture/input/gst_refs.h"

namespace lvds {

// False, with no call of `use`, where the text is not a value that the property takes.
template <typename Use>
bool with_value(GParamSpec* spec, const std::string& text, Use use) {
  GValue value = G_VALUE_INIT;
  const Owned<GValue, g_value_unset> owner(g_value_init(&value, spec->value_type));
  if (spec->value_type == G_TYPE_STRING) {
    g_value_set_string(&value, text.c_str());
  } else if (gst_value_deserialize_with_pspec(&value, text.c_str(), spec) == FALSE ||
             g_param_value_validate(spec, &value) != FALSE) {
    return false;
  }
  use(&value);
  return true;
}

inline bool set_from_text(GstElement* element, GParamSpec* spec, const std::string& text) {
  return with_value(spec, text, [&](const GValue* value) {
    g_object_set_property(G_OBJECT(element), spec->name, value);
  });
}

}  // namespace lvds
