// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/tree_text.h"

#include <glib.h>

#include <algorithm>
#include <map>
#include <optional>

#include "panel/error.h"
#include "panel/owned.h"
#include "panel/text_file.h"

namespace lvds::tool {
namespace {

constexpr const char* kVersionTag = "/dts-v1/;";

// From Linux's media-bus-format.h and Rockchip's rk_fb.h.
std::optional<int> known_macro(const std::string& name) {
  static const std::map<std::string, int> values{{"MEDIA_BUS_FMT_RGB565_1X16", 0x1017},
                                                 {"MEDIA_BUS_FMT_RGB666_1X18", 0x1009},
                                                 {"MEDIA_BUS_FMT_RGB666_1X24_CPADHI", 0x1015},
                                                 {"MEDIA_BUS_FMT_RGB666_1X7X3_SPWG", 0x1010},
                                                 {"MEDIA_BUS_FMT_RGB888_1X24", 0x100A},
                                                 {"MEDIA_BUS_FMT_RGB888_1X7X4_SPWG", 0x1011},
                                                 {"MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA", 0x1012},
                                                 {"SCREEN_RGB", 1},
                                                 {"SCREEN_LVDS", 2},
                                                 {"SCREEN_DUAL_LVDS", 3},
                                                 {"SCREEN_MIPI", 7},
                                                 {"SCREEN_DUAL_MIPI", 8},
                                                 {"SCREEN_EDP", 9},
                                                 {"SCREEN_LVDS_10BIT", 11},
                                                 {"SCREEN_DUAL_LVDS_10BIT", 12},
                                                 {"LVDS_8BIT_1", 0},
                                                 {"LVDS_8BIT_2", 1},
                                                 {"LVDS_8BIT_3", 2},
                                                 {"LVDS_6BIT", 3},
                                                 {"LVDS_10BIT_1", 4},
                                                 {"LVDS_10BIT_2", 5},
                                                 {"OUT_P888", 0},
                                                 {"OUT_P666", 1},
                                                 {"OUT_P565", 2},
                                                 {"OUT_D888_P666", 0x21},
                                                 {"OUT_D888_P565", 0x22}};
  const auto found = values.find(name);
  return found == values.end() ? std::nullopt : std::optional(found->second);
}

bool is_name_letter(char letter) { return g_ascii_isalnum(letter) != FALSE || letter == '_'; }

size_t after(const std::string& text, const char* end, size_t from) {
  const size_t found = text.find(end, from);
  return found == text.npos ? text.size() : found + std::string_view(end).size();
}

// The end of the comment, string, line marker or path that starts here; `at` where none does.
size_t skip_opaque(const std::string& text, size_t at) {
  const std::string_view rest = std::string_view(text).substr(at);
  if (rest.starts_with("/*")) return after(text, "*/", at + 2);
  if (rest.starts_with("//") || rest.starts_with("# ")) return after(text, "\n", at);
  if (rest.starts_with("&{")) return after(text, "}", at);
  if (!rest.starts_with('"')) return at;
  for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1 : 0;
  return std::min(at + 1, text.size());
}

// Copies the cells that start at the < here, and moves past their >.
std::string resolved_cells(const std::string& text, size_t& at) {
  std::string cells = "<";
  bool known = true;
  const size_t start = at++;
  for (int brackets = 0; at < text.size() && (text[at] != '>' || brackets > 0);) {
    size_t end = skip_opaque(text, at);
    const bool opaque = end > at;
    while (!opaque && end < text.size() && is_name_letter(text[end])) ++end;
    std::string piece = text.substr(at, std::max<size_t>(1, end - at));
    at += piece.size();
    brackets += piece == "(" ? 1 : piece == ")" ? -1 : 0;
    const bool is_label =
        (cells.back() == '&' && brackets == 0) || cells.back() == '\'' || text[at] == ':';
    if (!is_label && is_name_letter(piece[0]) && g_ascii_isdigit(piece[0]) == FALSE) {
      const std::optional<int> value = known_macro(piece);
      known = known && value;
      piece = cat(value.value_or(0));
    }
    cells += piece;
  }
  at = std::min(at + 1, text.size());
  if (known) return cells + '>';
  // The line ends stay, so that dtc's errors have the right lines.
  const std::string_view all = std::string_view(text).substr(start, at - start);
  return cat('<', std::string(std::ranges::count(all, '\n'), '\n'), '>');
}

// The name and the rest of a line such as "#  include <a.h>".
std::pair<std::string, std::string> directive_of(const std::string& line) {
  const std::string text = trim(line);
  if (!text.starts_with('#')) return {};
  const std::string rest = trim(text.substr(1));
  const size_t end = std::min(rest.find_first_of(" \"<("), rest.size());
  return {rest.substr(0, end), trim(rest.substr(end))};
}

// The end of the nodes and properties that stand before any root or reference to a label.
size_t loose_end(const std::string& text) {
  int depth = 0;
  bool between = true;
  for (size_t at = 0; at < text.size();) {
    if (depth == 0 && between && (text[at] == '&' || text.compare(at, 3, "/ {") == 0)) return at;
    if (const size_t end = skip_opaque(text, at); end > at) {
      at = end;
      continue;
    }
    const char letter = text[at++];
    depth += letter == '{' ? 1 : letter == '}' ? -1 : 0;
    if (g_ascii_isspace(letter) == FALSE) between = letter == ';';
  }
  return text.size();
}

// What was cut out of its tree gets a root, and a timing by itself the node that it was in.
std::string with_root(const std::string& text) {
  const size_t end = loose_end(text);
  // A line marker must start its line.
  std::string loose = cat(text.starts_with('#') ? "\n" : "", text.substr(0, end), '\n');
  const auto has = [&](const char* part) { return loose.find(part) != loose.npos; };
  if (has("hactive") && !has("panel-timing") && !has("display-timings"))
    loose = cat(has("{") ? "display-timings {" : "panel-timing {", loose, "};");
  if (end < text.size())
    loose.erase(loose.rfind('\n'), 1);  // the lines after it keep their numbers
  return cat("/ {", loose, "};", text.substr(end), '\n');
}

// An overlay can neither take the path of a label that it lacks, nor delete or label that node.
// A missing header may also have had macros for texts. None of these says anything of a panel.
std::string without_outside_uses(const std::string& text) {
  const std::string label = R"(&(?:\w+|\{[^}]*\}))";
  std::string rest = text;
  for (const auto& [pattern, replacement] :
       {std::pair{R"(([=,]\s*))" + label + R"((?=\s*[,;]))", R"(\1"")"},
        {R"(/(?:delete-node|omit-if-no-ref)/\s*)" + label + R"(\s*;)", ""},
        {R"((?m)^(\s*[\w,-]+\s*=\s*)[A-Z][A-Z0-9_]*(?=\s*;))", R"(\1"")"},
        {R"((?m)^\w+:\s*(?=&))", ""}}) {
    const Owned<GRegex, g_regex_unref> regex(
        g_regex_new(pattern.c_str(), G_REGEX_RAW, {}, nullptr));
    const std::string done =
        take_string(g_regex_replace(regex.get(), rest.c_str(), -1, 0, replacement, {}, nullptr));
    if (!done.empty()) rest = done;
  }
  return rest;
}

}  // namespace

bool is_tree_source(const std::string& text) {
  const std::string packed = join(split(text, " "), "");
  const auto has = [&](const char* part) { return packed.find(part) != packed.npos; };
  // A board's file may be nothing but the files that it includes.
  const bool includes_tree = has("include") && (has(".dts\"") || has(".dtsi\"") || has(".dtsi>"));
  return has(kVersionTag) || includes_tree || has("hactive=<") ||
         (has("};") && (has("=<") || has("compatible=\"")));
}

std::vector<std::string> drop_missing_includes(
    std::vector<std::string>& lines, const std::function<bool(const std::string&)>& exists) {
  std::vector<std::string> missing;
  for (std::string& line : lines) {
    const auto [name, rest] = directive_of(line);
    const std::vector<std::string> words = split(rest, "\"<>");
    if (name != "include" || words.empty() || exists(words[0])) continue;
    missing.push_back(words[0]);
    line.clear();
  }
  return missing;
}

bool needs_preprocessor(const std::vector<std::string>& lines) {
  return std::ranges::any_of(lines, [](const std::string& line) {
    const std::string name = directive_of(line).first;
    return name == "include" || name == "define" || name == "if" || name == "ifdef" ||
           name == "ifndef";
  });
}

std::string complete_tree_source(const std::string& text, bool partial) {
  std::string body;
  char first = 0;
  bool versioned = false;
  for (size_t at = 0; at < text.size();) {
    const std::string_view rest = std::string_view(text).substr(at);
    const size_t end = skip_opaque(text, at);
    if (rest.starts_with(kVersionTag) || rest.starts_with("/plugin/;")) {
      versioned = true;
      partial = partial || rest[1] == 'p';
      at = after(text, ";", at);
    } else if (end > at && rest[0] != '&') {
      body.append(text, at, end - at);
      at = end;
    } else {
      if (first == 0 && g_ascii_isspace(rest[0]) == FALSE) first = rest[0];
      body += rest[0] == '<' ? resolved_cells(text, at) : std::string(1, text[at++]);
    }
  }
  if (partial || !versioned) body = without_outside_uses(body);
  const bool rooted = versioned || first == '/' || first == '&';
  return cat(kVersionTag, partial || !versioned ? "/plugin/;" : "",
             rooted ? cat(body.starts_with('#') ? "\n" : "", body, '\n') : with_root(body));
}

}  // namespace lvds::tool
