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

// Lines that are nothing but hex digits, in groups of any size. They may be the value of a name, as
// in Windows' registry ("EDID"=hex:00,ff,) and in ioreg ("IODisplayEDID" = <00ff>).
std::optional<std::string> from_bare_lines(Lines lines) {
  std::string digits;
  for (const std::string& line : lines) {
    const size_t value = digits.empty() ? line.rfind('=') + 1 : 0;
    std::string packed = join(split(lower(line.substr(value)), " ,\\<>\""), "");
    if (packed.starts_with("hex:")) packed.erase(0, packed.find(':') + 1);
    if (is_hex(packed)) digits += packed;
    const size_t known = std::min(digits.size(), kHeader.size());
    if (digits.empty() || digits.compare(0, known, kHeader, 0, known) != 0) return {};
    if (digits.size() >= kDigits) break;
  }
  return digits.starts_with(kHeader) ? std::optional(digits) : std::nullopt;
}

// The longest run of hex words of this width. Offsets, stamps and text are of another, or apart.
Words run_of(const Words& words, size_t width) {
  Words best;
  Words run;
  for (const std::string& word : words) {
    if (word.size() == width && is_hex(word)) {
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
    // A line that ends early is the last, or has bytes that could not be read.
    digits += more.substr(0, line_digits);
    if (!more.empty() && more.size() < line_digits) break;
  }
  for (size_t at = 0; swapped && at + 4 <= digits.size(); at += 4) {
    std::swap(digits[at], digits[at + 2]);
    std::swap(digits[at + 1], digits[at + 3]);
  }
  return digits;
}

}  // namespace

std::optional<std::string> edid_in(Lines lines) {
  lines = lines.first(std::min(lines.size(), kMostLines));
  std::optional<std::string> digits = from_array(lines);
  if (!digits) digits = from_bare_lines(lines);
  if (digits) return bytes_of(*digits);
  for (const size_t width : {2, 4, 8, 16, 32, 64, 256, 512}) {
    if (const auto found = from_columns(lines, width)) return bytes_of(*found);
  }
  return {};
}

}  // namespace lvds::tool
