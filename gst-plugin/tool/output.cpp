// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/output.h"

#include <sys/stat.h>

#include <cmath>
#include <cstdio>
#include <filesystem>

#include "ext/fd.h"
#include "panel/owned.h"

namespace lvds::tool {
namespace {

namespace fs = std::filesystem;

bool holds_data(const std::string& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && !fs::is_empty(path, ignored);
}

}  // namespace

void print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw ext::system_error("write to the standard output");
  }
}

void note(const std::string& text) { std::fputs(cat("lvds-panel: ", text, '\n').c_str(), stderr); }

std::string table_text(const Table& rows) {
  std::vector<size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i + 1 < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      line += row[i];
      if (i + 1 < row.size()) line.append(widths[i] + 2 - row[i].size(), ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

std::string rounded(double value, int decimals) {
  const double scale = std::pow(10, decimals);
  return cat(std::round(value * scale) / scale);
}

void protect(const Arguments& arguments, const std::string& path) {
  if (arguments.has("force") || !holds_data(path)) return;
  throw settings_error(path, " exists. Give another name, or --force to replace it.");
}

void write_file(const std::string& path, const std::string& bytes) {
  if (!holds_data(path)) return ext::OutputFile(path).replace(bytes);
  const std::string target = fs::canonical(path);  // so that a link stays one
  const auto rights = static_cast<int>(fs::status(target).permissions());
  GError* failure = nullptr;
  if (g_file_set_contents_full(target.c_str(), bytes.data(), static_cast<gssize>(bytes.size()),
                               G_FILE_SET_CONTENTS_CONSISTENT, rights, &failure) == FALSE) {
    const Owned<GError, g_error_free> owner(failure);
    throw Error(Error::Kind::Device, cat("Cannot replace ", path, ": ", failure->message,
                                         ". Check the folder's rights and free space."));
  }
}

void deliver(const Arguments& arguments, const std::string& text) {
  const std::string path = arguments.text("output", "-");
  if (path == "-") return print(text);
  protect(arguments, path);
  write_file(path, text);
}

}  // namespace lvds::tool
