// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads the lcd_* keys of Allwinner's own kernels, which are the same in a tree and a fex file.
#pragma once

#include <cstdint>
#include <functional>

#include "panel/source/described_panel.h"

namespace lvds {

using AllwinnerKeys = std::function<std::optional<uint32_t>(const std::string&)>;

void read_allwinner(const AllwinnerKeys& keys, DescribedPanel& panel);

}  // namespace lvds
