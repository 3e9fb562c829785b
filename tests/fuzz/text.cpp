// SPDX-License-Identifier: LGPL-2.1-or-later
// Hex dumps, modes and fex files give profiles or errors, and device-tree source is made ready.
#include "panel/text_file.h"
#include "tests/fuzz/candidates.h"
#include "tool/import/text_source.h"
#include "tool/import/tree_text.h"

void lvds::fuzz::read(std::string_view bytes) {
  std::vector<std::string> lines = decode_lines(bytes, "input");
  if (!tool::is_tree_source(join(lines, " ")))
    return import_each(tool::text_candidates(lines, "input"));
  tool::drop_missing_includes(lines, [](const std::string&) { return false; });
  const std::string source =
      tool::complete_tree_source(join(lines, "\n"), tool::needs_preprocessor(lines));
  require(source.starts_with("/dts-v1/;"), "the source has its version");
}
