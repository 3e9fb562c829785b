// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/hex_dump.h"

#include <glib.h>

#include <algorithm>
#include <vector>

#include "panel/text_file.h"
#include "tool/import/edid.h"

namespace lvds::tool {
namespace {

using Words = std::vector<std::string>;
using Lines = std::span<const std::string>;

constexpr std::string_view kHeader = "00ffffffffffff00";
// hexdump and od -x print 16-bit words, which are little-endian on nearly all machines.
constexpr std::string_view kSwappedHeader = "ff00ffffffff00ff";
constexpr size_t kDigits = 2 * kEdidBytes;
// A block with a byte and two comments to a line still fits.
constexpr size_t kMostLines = 400;

bool is_hex(const std::string& word) {
  return word.find_first_not_of("0123456789abcdef") == word.npos;
}
Words words_of(const std::string& line) { return split(lower(line), " ,"); }

std::string bytes_of(const std::string& digits) {
  std::string bytes;
  for (size_t at = 0; at + 1 < std::min(digits.size(), kDigits); at += 2) {
    bytes += static_cast<char>(16 * g_ascii_xdigit_value(digits[at]) +
                               g_ascii_xdigit_value(digits[at + 1]));
  }
  return bytes;
}

// The digits of the 0xNN and \xNN on a line, outside comments.
std::string array_digits(const std::string& line, bool& in_comment) {
  std::string digits;
  const std::string text = lower(line);
  for (size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = std::string_view(text).substr(at);
    if (rest.starts_with(in_comment ? "*/" : "/*")) {
      in_comment = !in_comment;
      ++at;
    } else if (!in_comment && (rest.starts_with("//") || rest.starts_with('#'))) {
      break;
    } else if (!in_comment && (rest.starts_with("0x") || rest.starts_with("\\x"))) {
      const size_t end = std::min(rest.find_first_not_of("0123456789abcdef", 2), rest.size());
      const bool is_offset = rest.substr(end).starts_with(':') || rest.substr(end).starts_with(']');
      if (!is_offset && (end == 3 || end == 4))
        digits += cat(end == 3 ? "0" : "", rest.substr(2, end - 2));
    }
  }
  return digits;
}

std::optional<std::string> from_array(Lines lines) {
  bool in_comment = false;
  std::string digits = array_digits(lines[0], in_comment);
  if (digits.empty()) return {};
  for (const std::string& line : lines.subspan(1)) {
    const size_t known = std::min(digits.size(), kHeader.size());
    if (digits.size() >= kDigits || digits.compare(0, known, kHeader, 0, known) != 0) break;
    digits += array_digits(line, in_comment);
  }
  return digits.starts_with(kHeader) ? std::optional(digits) : std::nullopt;
}

// Nothing but hex, in groups of any size: 00ff, 00:ff, 00h FFh, or 0 FF as Arduino prints it. It
// may be the value of a name, as in Windows' registry ("EDID"=hex:00,ff,) and ioreg ("EDID" =
// <00ff>).
std::string bare_digits(const std::string& line) {
  std::string digits;
  for (std::string word : split(lower(line.substr(line.rfind('=') + 1)), " ,:-\\<>\"")) {
    if (word == "hex") continue;
    if (word.size() > 1 && word.ends_with('h')) word.pop_back();
    if (!is_hex(word)) return "";
    digits += word.size() == 1 ? '0' + word : word;
  }
  return digits;
}

// A data record of Intel HEX, as EEPROM programmers save it: count, address, type 00, bytes, sum.
std::string record_digits(const std::string& line) {
  const std::string text = lower(trim(line));
  const bool is_data = text.size() > 11 && text[0] == ':' && text.substr(7, 2) == "00";
  return is_data && is_hex(text.substr(1)) ? text.substr(9, text.size() - 11) : "";
}

// A row of the EDID table in a datasheet, which has its one byte in binary too.
std::string row_digits(const std::string& line) {
  const Words words = words_of(line);
  const auto bits = std::find_if(words.rbegin(), words.rend(), [](const std::string& word) {
    return word.size() == 8 && word.find_first_not_of("01") == word.npos;
  });
  if (bits == words.rend()) return "";
  const int byte = std::stoi(*bits, nullptr, 2);
  return cat(std::hex, byte / 16, byte % 16);
}

// Lines that `digits_of` reads one by one. Those with no digits are passed over.
std::optional<std::string> from_lines(Lines lines, std::string (*digits_of)(const std::string&)) {
  std::string digits;
  for (const std::string& line : lines) {
    digits += digits_of(line);
    const size_t known = std::min(digits.size(), kHeader.size());
    if (digits.empty() || digits.compare(0, known, kHeader, 0, known) != 0) return {};
    if (digits.size() >= kDigits) break;
  }
  return digits.starts_with(kHeader) ? std::optional(digits) : std::nullopt;
}

// The longest run of hex words of this width. Offsets, stamps and text are of another, or apart.
// i2cdump prints XX for a byte that it could not read.
Words run_of(const Words& words, size_t width) {
  Words best;
  Words run;
  for (const std::string& word : words) {
    if (word.size() == width && (is_hex(word) || word == "xx")) {
      run.push_back(word);
    } else {
      if (run.size() > best.size()) best = run;
      run.clear();
    }
  }
  return run.size() > best.size() ? run : best;
}

// hexdump and od print * for lines that repeat, and the next offset tells how many they were.
size_t digits_before(Lines lines, size_t index, size_t line_digits) {
  const auto offset = [&](size_t line, guint base) {
    return g_ascii_strtoull(lines[line].c_str(), nullptr, base);
  };
  const guint base = 2 * (offset(1, 16) - offset(0, 16)) == line_digits ? 16 : 8;
  return 2 *
         static_cast<size_t>(std::min<guint64>(offset(index, base) - offset(0, base), kEdidBytes));
}

// Lines with an offset or a log's stamp before the bytes, and perhaps their letters after them.
std::optional<std::string> from_columns(Lines lines, size_t width) {
  const Words first = run_of(words_of(lines[0]), width);
  std::string digits = join(first, "");
  const bool swapped = width == 4 && digits.starts_with(kSwappedHeader);
  if (!swapped && !digits.starts_with(kHeader)) return {};
  const size_t line_digits = digits.size();
  for (size_t i = 1; i < lines.size() && digits.size() < kDigits; ++i) {
    if (trim(lines[i]) == "*" && i + 1 < lines.size()) {
      const size_t until = digits_before(lines, i + 1, line_digits);
      while (digits.size() < until) digits += digits.substr(digits.size() - line_digits);
      continue;
    }
    const std::string more = join(run_of(words_of(lines[i]), width), "");
    digits += more.substr(0, line_digits);
    if (!more.empty() && more.size() < line_digits) break;
  }
  digits.resize(std::min(digits.size(), digits.find('x')));
  for (size_t at = 0; swapped && at + 4 <= digits.size(); at += 4) {
    std::swap(digits[at], digits[at + 2]);
    std::swap(digits[at + 1], digits[at + 3]);
  }
  return digits;
}

}  // namespace

std::optional<std::string> edid_in(Lines lines) {
  lines = lines.first(std::min(lines.size(), kMostLines));
  if (const auto found = from_array(lines)) return bytes_of(*found);
  for (const auto digits_of : {bare_digits, record_digits, row_digits}) {
    if (const auto found = from_lines(lines, digits_of)) return bytes_of(*found);
  }
  for (const size_t width : {2, 4, 8, 16, 32, 64, 256, 512}) {
    if (const auto found = from_columns(lines, width)) return bytes_of(*found);
  }
  return {};
}

}  // namespace lvds::tool
