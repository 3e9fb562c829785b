// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/text_file.h"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <numeric>

#include "panel/error.h"
#include "panel/owned.h"

namespace lvds {
namespace {

using namespace std::string_view_literals;

constexpr size_t kMaxFileBytes = 1'000'000;

const char* encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // With no byte-order mark, the first character gives UTF-16 away: it is always ASCII.
  if (bytes.size() >= 2 && bytes[1] == '\0') return "UTF-16LE";
  if (bytes.size() >= 2 && bytes[0] == '\0') return "UTF-16BE";
  if (g_utf8_validate_len(bytes.data(), bytes.size(), nullptr) != FALSE) return "UTF-8";
  // Windows' code page is Latin-1 with typographic quotes and dashes, and five bytes undefined.
  return bytes.find_first_of("\x81\x8D\x8F\x90\x9D") == bytes.npos ? "CP1252" : "ISO-8859-1";
}

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t best =
          std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)});
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row.back();
}

Error unreadable(const std::string& path, const std::string& what) {
  return {Error::Kind::NotFound, cat("Cannot read the ", what, " ", path, ": ", g_strerror(errno),
                                     ". Check the path and its rights.")};
}

}  // namespace

std::string read_small_file(const std::string& path, const std::string& what) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) throw unreadable(path, what);
  if (!S_ISREG(status.st_mode)) {
    throw settings_error(path, " is not a regular file. Give the path of a ", what, ".");
  }
  std::ifstream in(path, std::ios::binary);
  if (!in) throw unreadable(path, what);
  return read_small_stream(in, path, what);
}

std::string read_small_stream(std::istream& in, const std::string& path, const std::string& what) {
  // Files under /sys do not know their size, so the limit is applied to what is read.
  std::string bytes;
  for (std::array<char, 4096> chunk{}; in && bytes.size() <= kMaxFileBytes;) {
    in.read(chunk.data(), chunk.size());
    bytes.append(chunk.data(), static_cast<size_t>(in.gcount()));
  }
  if (in.bad()) throw unreadable(path, what);
  if (bytes.size() > kMaxFileBytes) {
    throw settings_error(path, " is larger than 1 MB, the limit for a ", what, ". Check the path.");
  }
  return bytes;
}

std::vector<std::string> decode_lines(std::string_view bytes, const std::string& file) {
  if (bytes.empty()) return {};
  const char* encoding = encoding_of(bytes);
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  gsize size = 0;
  const Owned<gchar, g_free> utf8(g_convert(bytes.data(), static_cast<gssize>(bytes.size()),
                                            "UTF-8", encoding, nullptr, &size, nullptr));
  std::string text = utf8 ? std::string(utf8.get(), size) : "";
  if (!utf8 || text.find('\0') != std::string::npos) {
    throw settings_error(file, " is not a text file. Save it as UTF-8 text.");
  }
  for (const char* invisible : {"\uFEFF", "\u200B", "\x1A"}) replace_all(text, invisible, "");
  for (const char* space : {"\u00A0", "\u202F", "\u3000", "\t"}) replace_all(text, space, " ");
  for (const char* quote : {"\u201C", "\u201D", "\u201E"}) replace_all(text, quote, "\"");
  for (const char* quote : {"\u2018", "\u2019"}) replace_all(text, quote, "'");
  for (const char* dash : {"\u2212", "\u2010", "\u2011", "\u2013", "\u2014"})
    replace_all(text, dash, "-");
  for (const char* ending : {"\r\n", "\r"}) replace_all(text, ending, "\n");

  std::vector<std::string> lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  size_t start = 0;
  for (size_t at = 0; (at = text.find(from, start)) != std::string::npos;
       start = at + from.size()) {
    result.append(text, start, at - start).append(to);
  }
  text = result.append(text, start);
}

std::string trim(std::string_view text) {
  const size_t first = text.find_first_not_of(" \n");
  if (first == std::string_view::npos) return "";
  return std::string(text.substr(first, text.find_last_not_of(" \n") - first + 1));
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& letter : result) letter = g_ascii_tolower(letter);
  return result;
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> words;
  size_t start = 0;
  while ((start = text.find_first_not_of(separators, start)) != std::string_view::npos) {
    const size_t end = std::min(text.find_first_of(separators, start), text.size());
    words.emplace_back(text.substr(start, end - start));
    start = end;
  }
  return words;
}

std::string nearest(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string start = word.substr(0, 64);
  const auto best = std::min_element(candidates.begin(), candidates.end(),
                                     [&](const std::string& a, const std::string& b) {
                                       return edit_distance(start, a) < edit_distance(start, b);
                                     });
  return best == candidates.end() ? "" : *best;
}

}  // namespace lvds
