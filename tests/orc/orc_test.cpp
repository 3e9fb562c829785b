// SPDX-License-Identifier: LGPL-2.1-or-later
// Orc falls back on slow code without a word, so these show that it does not have to.
#include <set>

#include "tests/support/rig.h"

namespace lvds::test {
namespace {

// The rest of each line that starts with `kind`.
std::set<std::string> lines_of(const std::string& text, const std::string& kind) {
  std::set<std::string> found;
  for (const std::string& line : split(text, "\n")) {
    if (line.starts_with(kind + " ")) found.insert(line.substr(kind.size() + 1));
  }
  return found;
}

std::string digests(const std::string& orc_code) {
  return output_of({"env", "ORC_CODE=" + orc_code, built("tests/cross/digests")});
}

LVDS_TEST(each_program_is_native_code_and_equals_emulation) {
  const std::string native = digests("");
  const std::string emulated = digests("emulate");
  const auto programs = lines_of(read_file(in_source("orc/lanes.orc")), ".function");
  CHECK(!programs.empty());
  for (const std::string& program : programs) {
    context(program);
    CHECK_HAS(native, cat("orc ", program, " "));
    CHECK(!lines_of(native, "orc").contains(program + " emulated"));
    CHECK(lines_of(emulated, "orc").contains(program + " emulated"));
  }
  CHECK_HAS(native, "digest pack/");
  CHECK(lines_of(native, "digest") == lines_of(emulated, "digest"));
}

LVDS_TEST(each_instruction_set_gives_the_same_picture) {
  const std::string text = digests("");
  CHECK(lines_of(text, "highway").size() > 1);
  for (const std::string& line : lines_of(text, "digest")) {
    context(line);
    CHECK(!line.ends_with("differs"));
  }
}

}  // namespace
}  // namespace lvds::test
