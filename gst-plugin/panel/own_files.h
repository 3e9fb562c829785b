// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds what was built or installed together with this code.
#pragma once

#include <filesystem>

namespace lvds {

// A file or folder, given by its place in a build tree, its place under a prefix, and its installed
// path. A place that another user could have filled is passed over.
std::filesystem::path own_files(const char* in_build, const char* in_prefix, const char* installed);

}  // namespace lvds
