// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads and writes the one-value files of sysfs, and lists device nodes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace lvds::ext {

std::string read_attribute(const std::string& path);
int64_t read_number(const std::string& path);
// `cure` is for a value that the driver refuses.
void write_attribute(const std::string& path, int64_t value, const std::string& cure = "");

// The paths in `folder` whose names start with `prefix`, with card2 before card10.
std::vector<std::string> entries_of(const std::string& folder, const std::string& prefix);

// `name` itself if it is a path, else the entry of `folder` with that name in any letter case.
// Throws an Error that lists the entries where there is none.
std::string find_entry(const std::string& folder, const std::string& name);

}  // namespace lvds::ext
