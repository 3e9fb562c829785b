// SPDX-License-Identifier: LGPL-2.1-or-later
// What the commands print and the files that they write.
#pragma once

#include <string>
#include <vector>

#include "tool/arguments.h"

namespace lvds::tool {

// To the standard output. It throws if that is full or closed.
void print(const std::string& text);
// A line on the standard error, after the program's name.
void note(const std::string& text);

using Table = std::vector<std::vector<std::string>>;
// In columns as wide as their widest cell. A row's last cell widens nothing.
std::string table_text(const Table& rows);
// With at most this many decimals.
std::string rounded(double value, int decimals);

// Throws if `path` is a file that holds something, and --force was not given.
void protect(const Arguments& arguments, const std::string& path);
// A file that is replaced keeps its old bytes if the new ones cannot be written.
void write_file(const std::string& path, const std::string& bytes);
// To the file that --output names, or else to the standard output.
void deliver(const Arguments& arguments, const std::string& text);

}  // namespace lvds::tool
