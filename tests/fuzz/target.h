// SPDX-License-Identifier: LGPL-2.1-or-later
// What the fuzz targets share. A reader may refuse its input with an Error, and do nothing else.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "panel/error.h"

namespace lvds::fuzz {

// Each target defines it.
void read(std::string_view bytes);

inline void require(bool kept, const char* rule) {
  if (kept) return;
  std::fprintf(stderr, "Broken: %s\n", rule);
  std::abort();
}

}  // namespace lvds::fuzz
