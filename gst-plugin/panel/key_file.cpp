// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/key_file.h"

#include <glib.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "panel/text_file.h"

namespace lvds {
namespace {

constexpr size_t kMaxEntries = 1000;

bool is_quote(char letter) { return letter == '"' || letter == '\''; }

// A comment starts with #, ; or //, outside quotes, at the start or after a space. Names such as
// RESET# hold that sign, and numbers never do, so after one it needs no space.
std::string without_comment(const std::string& line) {
  const size_t value = line.find_first_not_of("= ", line.find('='));
  const bool numeric = value != std::string::npos && g_ascii_isdigit(line[value]);
  char quote = 0;
  for (size_t i = 0; i < line.size(); ++i) {
    const char before = i == 0 ? ' ' : line[i - 1];
    const bool apart = before == ' ' || before == ']' || is_quote(before);
    if (quote != 0) {
      if (line[i] == quote) quote = 0;
    } else if (is_quote(line[i]) && (before == ' ' || before == '=')) {
      quote = line[i];
    } else if (line[i] == '#' ? apart || numeric
                              : apart && (line[i] == ';' || line.compare(i, 2, "//") == 0)) {
      return line.substr(0, i);
    }
  }
  return line;
}

std::string unquote(const std::string& text) {
  const bool quoted = text.size() >= 2 && is_quote(text.front()) && text.back() == text.front();
  return quoted ? trim(text.substr(1, text.size() - 2)) : text;
}

std::string normal_name(const std::string& text) {
  std::string name = join(split(lower(unquote(trim(text))), " "), " ");
  std::replace(name.begin(), name.end(), '_', '-');
  return name;
}

// A group as the user would write it.
std::string shown(const std::string& group) {
  return cat('[', group.ends_with('*') ? group.substr(0, group.size() - 1) + "NAME" : group, ']');
}

std::string brief(const std::string& text) {
  const char* start = text.c_str();
  if (g_utf8_strlen(start, -1) <= 60) return text;
  return std::string(start, static_cast<const char*>(g_utf8_offset_to_pointer(start, 60))) + "...";
}

// The nearest key is a help after a slip of the finger, but h-sync is bad advice for h-blanking.
std::string advice_for(const std::string& key, const std::vector<std::string>& keys) {
  constexpr size_t kMostSlips = 2;
  const std::string guess = nearest(key, keys);
  std::string unused = guess;
  for (const char letter : key) {
    if (const size_t at = unused.find(letter); at != unused.npos) unused.erase(at, 1);
  }
  const size_t shared = guess.size() - unused.size();
  if (shared + kMostSlips < std::min(key.size(), guess.size()))
    return cat("Its keys are: ", join(keys), ".");
  return cat("Did you mean '", guess, "'?");
}

}  // namespace

Error Entry::error(const std::string& cause, Origin origin) const {
  return settings_error({file, origin}, ":", line, ": ", key, " = ", brief(value), ": ", cause);
}

std::vector<std::string> Entry::words() const {
  std::vector<std::string> list = split(lower(value), " ,");
  if (list.empty()) throw error("the value is missing.");
  return list;
}

int Entry::integer(Bounds bounds) const {
  const double whole = number(bounds);
  if (whole != std::floor(whole)) throw error("give a whole number.");
  return static_cast<int>(whole);
}

std::vector<double> Entry::numbers(Bounds bounds, size_t count) const {
  std::vector<double> list;
  for (std::string word : split(value, " ")) {
    if (word.ends_with(',')) word.pop_back();
    list.push_back(parse(word, bounds, true));
  }
  if (list.size() != count) {
    throw error(cat("give ", count, " numbers with spaces between them, not ", list.size(), "."));
  }
  return list;
}

std::vector<int> Entry::integers(Bounds bounds) const {
  std::vector<int> list;
  Entry item = *this;
  for (const std::string& word : words()) {
    item.value = word;
    list.push_back(item.integer(bounds));
  }
  return list;
}

bool Entry::boolean() const {
  return choice<bool>({{"true", true},
                       {"false", false},
                       {"yes", true},
                       {"no", false},
                       {"on", true},
                       {"off", false},
                       {"1", true},
                       {"0", false}});
}

bool Entry::level() const { return choice<bool>({{"high", true}, {"low", false}}); }

size_t Entry::index_in(const std::vector<std::string>& names) const {
  const auto found = std::find(names.begin(), names.end(), normal_name(value));
  if (found == names.end()) throw error(cat("give one of: ", join(names), "."));
  return static_cast<size_t>(found - names.begin());
}

KeyFile::KeyFile(std::string_view bytes, std::string file, const Schema& schema, int version)
    : file_(std::move(file)) {
  int line = 0;
  std::exception_ptr bad_line;
  try {
    for (const std::string& text : decode_lines(bytes, file_)) {
      read_line(trim(without_comment(text)), ++line);
    }
  } catch (const Error&) {
    bad_line = std::current_exception();
  }
  // A newer file has newer keys and syntax, so its version is the cause to report.
  const std::string& head = schema.front().first;
  if (const Entry* stated = find(head, "version");
      stated != nullptr && version != kNoVersion && stated->integer({1, 1e6}) > version) {
    throw stated->error(cat("this gst-lvds reads versions up to ", version, ". Upgrade it."));
  }
  if (bad_line) std::rethrow_exception(bad_line);
  check_names(schema);
  if (version != kNoVersion) static_cast<void>(need(head, "version"));
}

void KeyFile::read_line(const std::string& text, int line) {
  if (text.empty()) return;
  const auto error = [&](const std::string& cause) {
    return settings_error(file_, ":", line, ": ", cause);
  };
  if (entries_.size() + groups_.size() >= kMaxEntries) {
    throw error(cat("the file has more than ", kMaxEntries, " keys and groups. Check the path."));
  }
  if (text.front() == '[' && text.back() == ']') {
    const std::string name = normal_name(text.substr(1, text.size() - 2));
    if (has(name)) throw error(cat("[", brief(name), "] appears twice. Join the two groups."));
    groups_.push_back(name);
    group_lines_.push_back(line);
    return;
  }
  const size_t equals = text.find('=');
  if (equals == std::string::npos) {
    throw error(cat("'", brief(text), "' is neither '[group]' nor 'key = value'."));
  }
  if (groups_.empty()) throw error("this key is in no group. Put a [group] line above it.");

  Entry entry{file_,
              line,
              groups_.back(),
              normal_name(text.substr(0, equals)),
              unquote(trim(text.substr(equals + 1))),
              ""};
  for (const std::string mark : {"assumed", "modelled", "modeled"}) {
    if (!lower(entry.value).ends_with("(" + mark + ")")) continue;
    entry.value = unquote(trim(entry.value.substr(0, entry.value.size() - mark.size() - 2)));
    entry.mark = mark == "assumed" ? mark : "modelled";
  }
  if (const Entry* earlier = find(entry.group, entry.key)) {
    throw entry.error(cat("line ", earlier->line, " sets this key too. Remove one of them."));
  }
  entries_.push_back(std::move(entry));
}

void KeyFile::check_names(const Schema& schema) const {
  std::vector<std::string> known_groups;
  for (const auto& known : schema) known_groups.push_back(known.first);
  for (size_t i = 0; i < groups_.size(); ++i) {
    const std::string& group = groups_[i];
    const size_t space = group.find(' ');
    const std::string pattern = space == group.npos ? group : group.substr(0, space) + " *";
    const auto known = std::find_if(schema.begin(), schema.end(),
                                    [&](const auto& item) { return item.first == pattern; });
    if (known == schema.end()) {
      throw settings_error(file_, ":", group_lines_[i], ": unknown group [", brief(group),
                           "]. Did you mean ", shown(nearest(pattern, known_groups)), "?");
    }
    for (const Entry& entry : entries_) {
      if (entry.group != group || holds(known->second, entry.key)) continue;
      for (const auto& [home, keys] : schema) {
        if (holds(keys, entry.key)) {
          throw entry.error(cat("unknown key in [", group, "]. It belongs in ", shown(home), "."));
        }
      }
      throw settings_error(file_, ":", entry.line, ": unknown key '", brief(entry.key), "' in [",
                           group, "]. ", advice_for(entry.key, known->second));
    }
  }
}

const Entry* KeyFile::find(const std::string& group, const std::string& key) const {
  for (const Entry& entry : entries_) {
    if (entry.key == key && entry.group == group) return &entry;
  }
  return nullptr;
}

const Entry& KeyFile::need(const std::string& group, const std::string& key) const {
  if (const Entry* entry = find(group, key)) return *entry;
  const auto home = std::find(groups_.begin(), groups_.end(), group);
  const std::string line =
      home == groups_.end() ? "" : cat(':', group_lines_[home - groups_.begin()]);
  throw settings_error(file_, line, ": the key '", key, "' is missing. Add it under [", group,
                       "].");
}

bool KeyFile::has(const std::string& group) const { return holds(groups_, group); }

}  // namespace lvds
