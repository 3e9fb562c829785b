// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/arguments.h"

#include <algorithm>
#include <cmath>

#include "panel/owned.h"
#include "panel/text_file.h"

namespace lvds::tool {

std::optional<double> parse_decimal(std::string text) {
  std::replace(text.begin(), text.end(), ',', '.');
  if (text.empty() || text.find_first_not_of("0123456789+-.eE") != std::string::npos) return {};
  char* end = nullptr;
  const double number = g_ascii_strtod(text.c_str(), &end);
  if (*end != '\0' || !std::isfinite(number)) return {};
  return number;
}

Arguments::Arguments(const Syntax& syntax, const std::vector<std::string>& words) {
  const size_t count = syntax.options.size();
  std::vector<gchar*> texts(count);
  std::vector<gboolean> switches(count);
  std::vector<GOptionEntry> entries(count + 1);
  for (size_t i = 0; i < count; ++i) {
    const Option& option = syntax.options[i];
    // As file names, values pass through whatever their encoding.
    entries[i] = {
        option.name, option.letter, 0, G_OPTION_ARG_FILENAME, static_cast<gpointer>(&texts[i]),
        option.help, option.value};
    if (option.value != nullptr) continue;
    entries[i].arg = G_OPTION_ARG_NONE;
    entries[i].arg_data = &switches[i];
  }
  g_set_prgname(cat("lvds-panel ", syntax.name).c_str());
  const Owned<GOptionContext, g_option_context_free> context(g_option_context_new(syntax.operands));
  g_option_context_set_summary(context.get(), syntax.summary);
  if (!syntax.details.empty())
    g_option_context_set_description(context.get(), syntax.details.c_str());
  g_option_context_add_main_entries(context.get(), entries.data(), nullptr);

  std::vector<std::string> copies{syntax.name};
  copies.insert(copies.end(), words.begin(), words.end());
  std::vector<char*> pointers;
  pointers.reserve(copies.size() + 1);
  for (std::string& word : copies) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  auto argc = static_cast<int>(copies.size());
  char** argv = pointers.data();
  GError* failure = nullptr;
  if (g_option_context_parse(context.get(), &argc, &argv, &failure) == FALSE) {
    const Owned<GError, g_error_free> owner(failure);
    throw UsageError(failure->message, ".");
  }
  for (size_t i = 0; i < count; ++i) {
    if (texts[i] != nullptr || switches[i] != FALSE) {
      values_[syntax.options[i].name] = take_string(texts[i]);
    }
  }
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    const auto named = std::find_if(syntax.options.begin(), syntax.options.end(), [&](auto option) {
      return option.value != nullptr && word.starts_with(cat(option.name, '='));
    });
    if (named != syntax.options.end()) {
      values_[named->name] = word.substr(word.find('=') + 1);
    } else if (word != "--") {
      operands_.push_back(word);
    }
  }
  if (operands_.size() < syntax.least) throw UsageError("Give ", syntax.operands, ".");
  if (operands_.size() > syntax.most) {
    throw UsageError("'", operands_[syntax.most], "' is one word too many.");
  }
}

std::string Arguments::text(const std::string& option, const std::string& absent) const {
  const auto found = values_.find(option);
  return found == values_.end() ? absent : found->second;
}

std::optional<double> Arguments::number(const std::string& option, double min, double max) const {
  if (!has(option)) return {};
  const std::string word = text(option);
  const size_t slash = word.find('/');
  const double value =
      parse_decimal(word.substr(0, slash)).value_or(NAN) /
      (slash == word.npos ? 1 : parse_decimal(word.substr(slash + 1)).value_or(NAN));
  if (value >= min && value <= max) return value;
  throw UsageError("--", option, " takes a number from ", min, " to ", max, ", not '", word, "'.");
}

std::optional<int> Arguments::integer(const std::string& option, int min, int max) const {
  const std::optional<double> value = number(option, min, max);
  if (!value) return {};
  if (*value != std::floor(*value)) throw UsageError("--", option, " takes a whole number.");
  return static_cast<int>(*value);
}

size_t Arguments::choice(const std::string& option, const std::vector<std::string>& names) const {
  const auto found = std::find(names.begin(), names.end(), lower(text(option, names.front())));
  if (found != names.end()) return static_cast<size_t>(found - names.begin());
  throw UsageError("--", option, " takes one of ", join(names), ", not '", text(option), "'.");
}

}  // namespace lvds::tool
