// SPDX-License-Identifier: LGPL-2.1-or-later
// Compiles device-tree source with cpp and dtc, as the kernel's build does.
#pragma once

#include <string>
#include <vector>

namespace lvds::tool {

struct CompiledTree {
  std::string blob;
  std::vector<std::string> missing;  // included files that were not found, and so not read
};

// `lines` are those of `file`. Included files are looked for beside it, in `folders`, and in the
// kernel's tree that it is in.
CompiledTree compile_tree(std::vector<std::string> lines, const std::string& file,
                          const std::vector<std::string>& folders);

}  // namespace lvds::tool
