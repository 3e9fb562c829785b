// SPDX-License-Identifier: LGPL-2.1-or-later
// The words of one command's line, parsed by GOption.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "panel/error.h"

namespace lvds::tool {

class UsageError : public std::runtime_error {
 public:
  template <typename... Parts>
  explicit UsageError(const std::string& first, const Parts&... rest)
      : std::runtime_error(cat(first, rest...)) {}
};

struct Option {
  const char* name;
  const char* value;  // what --help calls its value; null for a switch
  const char* help;
  char letter = 0;
};

struct Syntax {
  const char* name;
  const char* operands;
  size_t least;
  size_t most;
  const char* summary;
  std::vector<Option> options;
  std::string details{};
};

class Arguments {
 public:
  // `words` follow the command's name. A word NAME=VALUE stands for --NAME=VALUE, so that a
  // pipeline's properties can be pasted. With --help it prints the help and ends the process.
  Arguments(const Syntax& syntax, const std::vector<std::string>& words);

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] bool has(const std::string& option) const { return values_.contains(option); }
  [[nodiscard]] std::string text(const std::string& option, const std::string& absent = "") const;
  // A decimal or a fraction, from `min` to `max`.
  [[nodiscard]] std::optional<double> number(const std::string& option, double min,
                                             double max) const;
  [[nodiscard]] std::optional<int> integer(const std::string& option, int min, int max) const;
  // The value's place in `names`; 0 where the option is absent.
  [[nodiscard]] size_t choice(const std::string& option,
                              const std::vector<std::string>& names) const;

 private:
  std::map<std::string, std::string> values_;
  std::vector<std::string> operands_;
};

// Nothing unless all of `text` is a finite number. The decimal mark is a point or a comma.
std::optional<double> parse_decimal(std::string text);

}  // namespace lvds::tool
