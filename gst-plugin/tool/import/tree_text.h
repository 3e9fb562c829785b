// SPDX-License-Identifier: LGPL-2.1-or-later
// Makes device-tree source fit for dtc where it is only a part of a kernel's tree.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace lvds::tool {

bool is_tree_source(const std::string& text);

// Empties each line that includes a file for which `exists` is false, and returns their names.
std::vector<std::string> drop_missing_includes(
    std::vector<std::string>& lines, const std::function<bool(const std::string&)>& exists);

// Whether it has a line that only the C preprocessor understands.
bool needs_preprocessor(const std::vector<std::string>& lines);

// Fills in the macros that describe panels, and empties the cells that have any other. With
// `partial`, or with no /dts-v1/, the result is an overlay, which may refer to unknown labels.
std::string complete_tree_source(const std::string& text, bool partial);

}  // namespace lvds::tool
