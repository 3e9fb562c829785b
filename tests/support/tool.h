// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs lvds-panel and other programs as a user would, and reads what they print.
#pragma once

#include <json-glib/json-glib.h>

#include <array>

#include "panel/owned.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

namespace lvds::test {

struct Result {
  int status = 0;
  std::string out;
  std::string err;
};

// A scratch folder, and a shell in it that has the built lvds-panel on its PATH.
class Shell : public TempDir {
 public:
  [[nodiscard]] Result run(const std::string& command) const;
  // The standard output of a command that must succeed.
  std::string ok(const std::string& command) const;
  // The command must exit with `status`, and say `cause` on the standard error.
  void fails(const std::string& command, int status, const std::string& cause) const;
  [[nodiscard]] std::string read(const std::string& name) const { return read_file(path(name)); }
  [[nodiscard]] bool has(const std::string& name) const;
};

class Parsed {
 public:
  explicit Parsed(const std::string& json);

  // The values at a JSONPath, as text with spaces between them.
  [[nodiscard]] std::string operator[](const std::string& path) const;
  [[nodiscard]] double number(const std::string& path) const { return std::stod((*this)[path]); }

 private:
  Owned<JsonNode, json_node_unref> root_;
};

struct Png {
  explicit Png(const std::string& path);

  // As 0xRRGGBB.
  [[nodiscard]] uint32_t at(int x, int y) const;

  int width = 0;
  int height = 0;
  std::vector<uint8_t> rgb;
};

// A file of the source tree.
std::string source_path(const std::string& name);

// A panel that takes every depth and mapping, with pins to choose them. At 60 Hz a line has 16
// clocks of blanking, the first two of them front porch and then three of sync, and a refresh 8
// lines of it, one and two. It takes 50 Hz too.
std::string small_profile(int width, int height, int ports = 1);

}  // namespace lvds::test
