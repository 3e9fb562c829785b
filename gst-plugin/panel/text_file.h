// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads the small files that people edit, in whatever encoding their editor saved them.
#pragma once

#include <istream>
#include <string>
#include <string_view>
#include <vector>

namespace lvds {

// The bytes of a regular file of at most 1 MB. `what` names the kind of file in errors.
std::string read_small_file(const std::string& path, const std::string& what);

// The same from a stream, which `path` names.
std::string read_small_stream(std::istream& in, const std::string& path, const std::string& what);

// UTF-8 lines from UTF-8, UTF-16, UTF-32 or Latin-1 bytes with any line ending.
std::vector<std::string> decode_lines(std::string_view bytes, const std::string& file);

void replace_all(std::string& text, std::string_view from, std::string_view to);
std::string trim(std::string_view text);
std::string lower(std::string_view text);
std::vector<std::string> split(std::string_view text, std::string_view separators);

// The candidate that the fewest edits turn `word` into; "" if there are no candidates.
std::string nearest(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace lvds
