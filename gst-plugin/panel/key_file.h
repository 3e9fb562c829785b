// SPDX-License-Identifier: LGPL-2.1-or-later
// The syntax that profiles and board files share: [groups] of `key = value` lines.
// GKeyFile reads the same shape, but knows no line numbers and lets a repeated key pass.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "panel/range.h"

namespace lvds {

// The inclusive bounds outside which a number is refused.
struct Bounds {
  double min;
  double max;
};

// A row of a datasheet's table. A figure that is printed as a dash is empty.
struct Figures {
  std::optional<double> min;
  std::optional<double> typical;
  std::optional<double> max;
  bool single = false;  // one number, with no dashes; it is the typical one

  [[nodiscard]] bool is_nominal() const { return !min && !max; }
};

// One `key = value` line. Each reader throws an Error that names the file and the line.
struct Entry {
  std::string file;
  int line = 0;
  std::string group;
  std::string key;
  std::string value;
  std::string mark;  // "assumed" or "modelled", from brackets after the value

  [[nodiscard]] Error error(const std::string& cause, Origin origin = Origin::here()) const;
  [[nodiscard]] std::vector<std::string> words() const;
  [[nodiscard]] double number(Bounds bounds) const;
  [[nodiscard]] int integer(Bounds bounds) const;
  [[nodiscard]] std::vector<double> numbers(Bounds bounds, size_t count) const;
  [[nodiscard]] std::vector<int> integers(Bounds bounds) const;
  // "typical", "min / max" or "min / typical / max", in the key's unit whichever is written.
  [[nodiscard]] Figures figures(Bounds bounds) const;
  // A minimum that is not given is the typical figure, and a maximum is open.
  [[nodiscard]] Range range(Bounds bounds) const;
  // Here a maximum that is not given is the typical figure too.
  [[nodiscard]] Range closed_range(Bounds bounds) const;
  [[nodiscard]] bool boolean() const;
  // True for "high", false for "low".
  [[nodiscard]] bool level() const;

  template <typename T>
  [[nodiscard]] T choice(std::initializer_list<std::pair<const char*, T>> options) const {
    std::vector<std::string> names;
    for (const auto& option : options) names.emplace_back(option.first);
    return options.begin()[index_in(names)].second;
  }

 private:
  [[nodiscard]] size_t index_in(const std::vector<std::string>& names) const;
  [[nodiscard]] double parse(std::string word, Bounds bounds, bool in_list = false) const;
};

class KeyFile {
 public:
  // The keys that a group may hold. A group named "x *" stands for "[x NAME]".
  using Schema = std::vector<std::pair<std::string, std::vector<std::string>>>;

  static constexpr int kNoVersion = 0;

  // The schema's first group holds `version`, which must be `version` or older, unless that is
  // kNoVersion.
  KeyFile(std::string_view bytes, std::string file, const Schema& schema, int version);

  [[nodiscard]] const Entry* find(const std::string& group, const std::string& key) const;
  [[nodiscard]] const Entry& need(const std::string& group, const std::string& key) const;
  [[nodiscard]] bool has(const std::string& group) const;
  [[nodiscard]] const std::vector<std::string>& groups() const { return groups_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  void read_line(const std::string& text, int line);
  void check_names(const Schema& schema) const;

  std::string file_;
  std::vector<std::string> groups_;
  std::vector<int> group_lines_;
  std::vector<Entry> entries_;
};

}  // namespace lvds
