// SPDX-License-Identifier: LGPL-2.1-or-later
// Owners for GLib's memory and for anything else that a C function releases.
#pragma once

#include <glib.h>

#include <memory>
#include <string>

namespace lvds {

template <auto Release>
struct Releaser {
  template <typename T>
  void operator()(T* pointer) const {
    Release(pointer);
  }
};

template <typename T, auto Release>
using Owned = std::unique_ptr<T, Releaser<Release>>;

// Copies a string that GLib allocated, and frees it. Null gives "".
inline std::string take_string(gchar* text) {
  const Owned<gchar, g_free> owner(text);
  return text != nullptr ? text : "";
}

}  // namespace lvds
