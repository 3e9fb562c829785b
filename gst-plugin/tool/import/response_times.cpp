// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/response_times.h"

#include <algorithm>
#include <cmath>

#include "panel/text_file.h"
#include "tool/arguments.h"

namespace lvds::tool {
namespace {

using Cells = std::vector<std::string>;

constexpr double kShortestMs = 0.1;
constexpr double kLongestMs = 200;

// Without the empty cells at the end. With spaces between cells, none can be empty.
Cells cells_of(const std::string& line, char separator) {
  Cells cells(1);
  bool quoted = false;
  for (const char letter : trim(line)) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter != separator || quoted) {
      cells.back() += letter;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = trim(cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

// The rising levels from 0 to 255 that the cells end with; none if they are not a header.
std::vector<double> levels_of(const Cells& cells) {
  std::vector<double> levels;
  for (auto cell = cells.rbegin(); cell != cells.rend(); ++cell) {
    const std::optional<double> level = parse_decimal(*cell);
    if (!level || (levels.empty() ? *level != 255 : *level >= levels[0])) break;
    levels.insert(levels.begin(), *level);
    if (*level == 0) return levels;
  }
  return {};
}

class TimesReader {
 public:
  explicit TimesReader(const std::string& file) : file_(file) {}

  void read_line(const std::string& line) {
    ++line_;
    if (trim(line).starts_with('#') || trim(line).starts_with("```")) return;
    if (levels_.empty()) return try_header(line);
    Cells cells = cells_of(line, separator_);
    // A table need not start in the sheet's first column.
    while (!cells.empty() && cells.front().empty()) cells.erase(cells.begin());
    if (!cells.empty()) read_row(cells);
  }

  OverdriveTable finish() {
    if (levels_.empty() && !bad_header_.empty()) throw settings_error(bad_header_);
    if (levels_.empty()) {
      throw settings_error(file_,
                           " has no row of rising levels from 0 to 255. Start the table with "
                           "one, such as: from/to,0,64,128,192,255");
    }
    const size_t count = levels_.size();
    for (size_t i = 0; i < count; ++i) {
      if (times_[i].empty())
        throw settings_error(file_, " has no row for level ", levels_[i], ". Add it.");
    }
    // A step to the same level has no time; the small steps beside it stand in.
    for (size_t i = 0; i < count; ++i) {
      times_[i][i] =
          (times_[i][i == 0 ? 1 : i - 1] + times_[i][i + 1 == count ? i - 1 : i + 1]) / 2;
    }
    OverdriveTable table{};
    for (size_t from = 0; from < kTablePoints; ++from) {
      const auto [row, down] = place_of(from);
      for (size_t to = 0; to < kTablePoints; ++to) {
        const auto [column, across] = place_of(to);
        table[from][to] = std::lerp(
            std::lerp(times_[row][column], times_[row][column + 1], across),
            std::lerp(times_[row + 1][column], times_[row + 1][column + 1], across), down);
      }
    }
    return table;
  }

 private:
  template <typename... Parts>
  [[nodiscard]] Error error(const Parts&... cause) const {
    return settings_error(file_, ":", line_, ": ", cause...);
  }

  // Whatever comes before the header is a title.
  void try_header(const std::string& line) {
    for (const char separator : {';', ',', ' '}) {
      levels_ = levels_of(cells_of(line, separator));
      if (levels_.size() > 256) throw error("there are more than 256 levels. Keep whole ones.");
      separator_ = separator;
      times_.resize(levels_.size());
      if (!levels_.empty()) return;
    }
    for (const char separator : {';', ',', ' '}) {
      if (bad_header_.empty()) blame_cell(cells_of(line, separator));
    }
  }

  // The first row with several numbers was meant as the header, if no other turns out to be.
  void blame_cell(const Cells& cells) {
    if (std::ranges::count_if(cells,
                              [](const auto& cell) { return parse_decimal(cell).has_value(); }) < 2)
      return;
    size_t at = cells.size() - 1;
    for (double above = 256; at > 0; --at) {
      const double level = parse_decimal(cells[at]).value_or(above);
      if (level >= above || (at + 1 == cells.size() && level != 255)) break;
      above = level;
    }
    if (at == 0 && !parse_decimal(cells[0])) at = 1;  // the corner is free, and the 0 is missing
    bad_header_ = error("cell ", at + 1, ", '", cells[at].substr(0, 20),
                        "', does not fit a top row of rising levels from 0 to 255. Correct it, or "
                        "start the table with one, such as: from/to,0,64,128,192,255")
                      .what();
  }

  void read_row(Cells cells) {
    const auto level =
        std::find(levels_.begin(), levels_.end(), parse_decimal(cells[0]).value_or(-1));
    if (level == levels_.end()) {
      throw error("a row must start with one of the top row's levels: ", join(levels_), ".");
    }
    const auto row = static_cast<size_t>(level - levels_.begin());
    if (!times_[row].empty()) throw error("level ", *level, " has a row already. Remove one.");
    cells.erase(cells.begin());
    if (cells.size() + 1 == levels_.size() && (separator_ == ' ' || row == cells.size())) {
      cells.emplace(cells.begin() + static_cast<ptrdiff_t>(row));
    }
    if (cells.size() != levels_.size()) {
      throw error("give ", levels_.size(), " times after the level, not ", cells.size(), ".");
    }
    for (size_t i = 0; i < cells.size(); ++i) {
      const double ms = parse_decimal(cells[i]).value_or(0);
      if (i == row && ms != 0)
        throw error("the step from ", *level, " to itself must be empty, - or 0.");
      if (i != row && (ms < kShortestMs || ms > kLongestMs)) {
        throw error("the step from ", *level, " to ", levels_[i], " needs a time of ", kShortestMs,
                    " to ", kLongestMs, " ms, written with no unit.");
      }
      times_[row].push_back(ms);
    }
  }

  // The measured level under a table's point, and how far the point is towards the next.
  [[nodiscard]] std::pair<size_t, double> place_of(size_t point) const {
    const double level = 255.0 * static_cast<double>(point) / (kTablePoints - 1);
    size_t under = 0;
    while (levels_[under + 1] < level) ++under;
    return {under, (level - levels_[under]) / (levels_[under + 1] - levels_[under])};
  }

  const std::string& file_;
  int line_ = 0;
  char separator_ = ',';
  std::string bad_header_;
  std::vector<double> levels_;
  std::vector<std::vector<double>> times_;
};

}  // namespace

OverdriveTable read_response_times(std::string_view bytes, const std::string& file) {
  TimesReader reader(file);
  for (const std::string& line : decode_lines(bytes, file)) reader.read_line(line);
  return reader.finish();
}

}  // namespace lvds::tool
