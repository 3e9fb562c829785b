// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads the numbers of an Entry as a datasheet prints them: with units, dashes and brackets.
#include <glib.h>

#include <algorithm>
#include <cmath>

#include "panel/key_file.h"
#include "panel/text_file.h"

namespace lvds {
namespace {

struct Cell {
  std::string number;  // empty for a dash
  std::string unit;
};

using Units = std::vector<std::pair<std::string, double>>;

Units same(const char* names) {
  Units units;
  for (const std::string& name : split(names, " ")) units.emplace_back(name, 1);
  return units;
}

// The units that a key takes, in multiples of its own.
Units units_of(const std::string& key) {
  const std::string own = key.substr(key.rfind('-') + 1);
  for (Units family :
       {Units{{"hz", 1}, {"khz", 1e3}, {"mhz", 1e6}},
        Units{{"ns", 1e-9}, {"us", 1e-6}, {"ms", 1e-3}, {"msec", 1e-3}, {"s", 1}, {"sec", 1}},
        Units{{"mm", 1}, {"cm", 10}}}) {
    const auto found = std::ranges::find(family, own, &Units::value_type::first);
    if (found == family.end()) continue;
    const double size = found->second;
    for (auto& unit : family) unit.second /= size;
    return family;
  }
  if (key.starts_with("h-") || own == "clocks" || key == "width") {
    return same("clocks clock clks clk dclk tclk tclock tc pixels pixel px dots");
  }
  if (key.starts_with("v-") || key == "height")
    return same("lines line tline th thp h hs hsync pixels pixel px dots");
  if (own == "percent") return same("%");
  if (own == "watts") return same("w");
  return own == "nits" ? same("nits") : Units{};
}

// "0 < T2 <= 50", "T4 >= 500" or ">= 500" as "min / max". Any other text stays as it is.
std::string from_inequality(std::string text) {
  for (const char* most : {"\u2264", "\u2266", "\uFF1C", "<="}) replace_all(text, most, "<");
  for (const char* least : {"\u2265", "\u2267", "\uFF1E", ">="}) replace_all(text, least, ">");
  const bool falls = holds(text, '>');
  if (falls == holds(text, '<')) return text;
  std::vector<std::string> sides = split(' ' + text, "<>");
  if (falls) std::ranges::reverse(sides);
  const auto is_name = [](const std::string& side) {
    const std::string word = trim(side);
    return word.empty() || g_ascii_isalpha(word[0]) != FALSE;
  };
  if (sides.size() == 2 && is_name(sides[0])) sides.insert(sides.begin(), "-");
  if (sides.size() == 2) sides.emplace_back("-");
  return sides.size() == 3 && is_name(sides[1]) ? cat(sides[0], " / ", sides[2]) : text;
}

// With one spelling for each sign.
std::string plain_signs(std::string text) {
  for (const char* micro : {"\u00B5", "\u03BC"}) replace_all(text, micro, "u");
  for (const char* nits : {"cd/m2", "cd/m\u00B2"}) replace_all(text, nits, "nits");
  for (const char* none : {"n/a", "tbd", "\uFF0D"}) replace_all(text, none, "-");
  for (const char* bracket : {"(", ")"}) replace_all(text, bracket, " ");
  for (const char* apart : {"~", "\uFF5E", "\uFF0F", "\u2026", "...", "..", " to ", "|"})
    replace_all(text, apart, "/");
  for (const char* dash : {"---", "--"}) replace_all(text, dash, "-");
  return from_inequality(trim(text));
}

// The numbers and dashes in a text without slashes. Nothing if it holds anything else.
std::vector<Cell> cells_in(const std::string& text) {
  std::vector<Cell> cells;
  for (size_t at = 0; (at = text.find_first_not_of(' ', at)) != text.npos;) {
    const auto run = [&](size_t from, const char* letters) {
      return std::min(text.find_first_not_of(letters, from), text.size());
    };
    // In 60-82 the dash is no sign.
    const bool has_sign = (text[at] == '-' || text[at] == '+') && (at == 0 || text[at - 1] == ' ');
    const size_t digits = at + (has_sign ? 1 : 0);
    size_t end = run(digits, "0123456789.,");
    if (end > digits) {
      if (text[end] == 'e') end = run(run(end + 1, "+-"), "0123456789");
      cells.push_back({text.substr(at, end - at - (text[end - 1] == ',' ? 1 : 0)), ""});
    } else if (text[at] == '-') {
      end = at + 1;
      cells.emplace_back();
    } else {
      end = run(at, "abcdefghijklmnopqrstuvwxyz%");
      if (end == at || cells.empty() || !cells.back().unit.empty()) return {};
      cells.back().unit = text.substr(at, end - at);
    }
    at = end;
  }
  return cells;
}

// "60 ± 3" and "60 Hz +/- 5%" as "57 / 60 / 63 hz". Any other text stays as it is.
std::string from_tolerance(std::string text, const Entry& entry) {
  for (const char* sign : {"\u00B1", "+/-", "+-"}) replace_all(text, sign, "\t");
  const size_t sign = text.find('\t');
  if (sign == text.npos || text == lower(entry.value)) return text;
  const std::vector<Cell> middle = cells_in(plain_signs(text.substr(0, sign)));
  const std::vector<Cell> spread = cells_in(plain_signs(text.substr(sign + 1)));
  const auto unclear = [&] {
    return entry.error(
        "give a tolerance as '60 +/- 3' or '60 +/- 5%', in one unit and with a decimal point.");
  };
  if (middle.size() != 1 || spread.size() != 1) throw unclear();
  const auto number = [&](const Cell& cell) {
    char* end = nullptr;
    const double value = g_ascii_strtod(cell.number.c_str(), &end);
    if (cell.number.empty() || *end != '\0' || !(value >= 0)) throw unclear();
    return value;
  };
  // In a key that counts percent, they are points.
  const bool relative = spread[0].unit == "%" && !entry.key.ends_with("percent");
  const std::string unit = relative || spread[0].unit.empty() ? middle[0].unit : spread[0].unit;
  if (!middle[0].unit.empty() && middle[0].unit != unit) throw unclear();
  const double typical = number(middle[0]);
  const double apart = number(spread[0]) * (relative ? typical / 100 : 1);
  return cat(typical - apart, " / ", typical, " / ", typical + apart, ' ', unit);
}

std::vector<Cell> cells_of(const Entry& entry) {
  const std::string text = plain_signs(from_tolerance(lower(entry.value), entry));
  const std::vector<std::string> parts = split(text, "/");
  const auto slashes = static_cast<size_t>(std::ranges::count(text, '/'));
  std::vector<Cell> cells;
  for (const std::string& part : parts) {
    const std::vector<Cell> found = cells_in(part);
    if (found.empty()) throw entry.error("this is not a number, such as 74.25.");
    cells.insert(cells.end(), found.begin(), found.end());
  }
  if (slashes == 0 && cells.size() == 2) {
    throw entry.error(
        "two figures may be one number, or any two of min, typical and max. Write a number with "
        "no space in it, or 'min / typical / max' with - for the missing one.");
  }
  const bool apart = slashes == 0 || (parts.size() == slashes + 1 && cells.size() == parts.size());
  if (!apart || cells.size() > 3 ||
      std::ranges::all_of(cells, [](const Cell& cell) { return cell.number.empty(); })) {
    throw entry.error("give one number, 'min / max' or 'min / typical / max'.");
  }
  return cells;
}

double size_of_unit(const Entry& entry, const std::string& unit) {
  if (unit.empty()) return 1;
  std::vector<std::string> names;
  for (const auto& [name, size] : units_of(entry.key)) {
    if (name == unit) return size;
    names.push_back(name);
  }
  throw entry.error(cat("this key does not take the unit '", unit.substr(0, 20),
                        "'. Write it with no unit",
                        names.empty() ? "" : ", or one of: ", join(names), "."));
}

}  // namespace

double Entry::parse(std::string word, Bounds bounds, bool in_list) const {
  const size_t mark = word.find_first_of(",.");
  if (mark != std::string::npos) {
    const std::string written = word;
    word[mark] = '.';
    const double decimal = g_ascii_strtod(word.c_str(), nullptr);
    // A point is the usual decimal mark, but a delay of 1.000 ms is not worth a guess.
    const bool doubtful = written[mark] == ',' || (!in_list && written.ends_with("00"));
    if (doubtful && word.size() - mark == 4 && decimal >= 1 && decimal * 1000 <= bounds.max) {
      throw error(cat("the '", written[mark], "' in ", written,
                      " may mark decimals or thousands. Write ", decimal, " or ", decimal * 1000,
                      "."));
    }
  }
  char* end = nullptr;
  const double number = g_ascii_strtod(word.c_str(), &end);
  if (word.empty() || *end != '\0' || word.find_first_not_of("0123456789+-.eE") != word.npos) {
    throw error("this is not a number, such as 74.25.");
  }
  if (!(number >= bounds.min && number <= bounds.max)) {
    throw error(cat(number, " is out of range. Give ", bounds.min, " to ", bounds.max, "."));
  }
  return number;
}

Figures Entry::figures(Bounds bounds) const {
  const std::vector<Cell> cells = cells_of(*this);
  std::vector<std::optional<double>> read(cells.size());
  std::string unit;  // it also counts for the figures before it that have none
  for (size_t i = cells.size(); i-- > 0;) {
    if (!cells[i].unit.empty()) unit = cells[i].unit;
    const double size = size_of_unit(*this, unit);
    if (cells[i].number.empty()) continue;
    read[i] = size * parse(cells[i].number, {bounds.min / size, bounds.max / size});
  }
  if (read.size() == 1) return {.min = {}, .typical = read[0], .max = {}, .single = true};
  const Figures given{read.front(), read.size() == 3 ? read[1] : std::nullopt, read.back()};
  std::erase(read, std::nullopt);
  if (!std::is_sorted(read.begin(), read.end())) {
    throw error("the limits contradict each other. Give them as min / typical / max.");
  }
  return given;
}

double Entry::number(Bounds bounds) const {
  const Figures given = figures(bounds);
  if (!given.typical || !given.is_nominal()) throw error("give one number, not limits.");
  return *given.typical;
}

Range Entry::range(Bounds bounds) const {
  const Figures given = figures(bounds);
  const std::optional<double> least = given.min ? given.min : given.typical;
  if (!least) throw error("give a minimum or a typical figure too.");
  if (given.single) return Range::exactly(*least);
  return {*least, given.typical.value_or((*least + given.max.value_or(*least)) / 2),
          given.max.value_or(kUnlimited)};
}

Range Entry::closed_range(Bounds bounds) const {
  Range limits = range(bounds);
  if (limits.max != kUnlimited) return limits;
  if (!figures(bounds).typical) throw error("give a maximum or a typical figure too.");
  limits.max = limits.typical;
  return limits;
}

}  // namespace lvds
