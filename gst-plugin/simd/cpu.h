// SPDX-License-Identifier: LGPL-2.1-or-later
// What the kernels run on.
#pragma once

#include <cstddef>

#ifdef __arm__
#include <sys/auxv.h>
#endif

namespace lvds {

#ifdef __arm__
inline bool has_neon() {
  static const bool has = (getauxval(AT_HWCAP) & HWCAP_ARM_NEON) != 0;
  return has;
}
#endif

struct VectorUnit {
  const char* name;  // Highway's, such as "NEON"; "EMU128" is plain C++
  size_t bytes;
  bool neon;
};

VectorUnit vector_unit();

}  // namespace lvds
