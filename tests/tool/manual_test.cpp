// SPDX-License-Identifier: LGPL-2.1-or-later
// The manual, followed as a new user would: its profile and commands are taken from its text.
#include "panel/profile_search.h"
#include "panel/text_file.h"
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

// The fenced blocks of one language under a heading of docs/bring-up.md.
std::vector<std::string> blocks(const std::string& heading, const std::string& language) {
  std::vector<std::string> found;
  bool in_section = false;
  bool in_block = false;
  for (const std::string& line : decode_lines(read_file(source_path("docs/bring-up.md")), "")) {
    if (line.starts_with("## ")) in_section = line == "## " + heading;
    if (line.starts_with("```")) {
      in_block = in_section && line == "```" + language;
      if (in_block) found.emplace_back();
    } else if (in_block) {
      found.back() += line + "\n";
    }
  }
  CHECK(!found.empty());
  return found;
}

}  // namespace

LVDS_TEST(a_sixth_panel_goes_from_its_datasheet_to_a_picture) {
  const Shell shell;
  const std::string heading = "A new panel from its datasheet";
  shell.write("my-panel.panel", blocks(heading, "ini").at(0));
  shell.ok(cat("ln -s ", sample_videos()[0], " clip.mp4"));
  const std::string printed = shell.ok(join(blocks(heading, "sh"), ""));
  CHECK_HAS(printed, "(assumed: the default)");
  const Png pattern(shell.path("diagnosis.png"));
  CHECK_EQ(cat(pattern.width, 'x', pattern.height), "1280x800");
  CHECK_EQ(pattern.at(1279, 799), 0xFFFFFF);
  // A 16:9 video on a 16:10 panel has bars of 40 rows.
  const Png video(shell.path("video.png"));
  const auto lit = [&](int y) {
    int count = 0;
    for (int x = 0; x < video.width; ++x) count += video.at(x, y) != 0 ? 1 : 0;
    return count;
  };
  CHECK_EQ(lit(39) + lit(760), 0);
  CHECK(lit(40) > 640 && lit(759) > 640);
}

LVDS_TEST(the_other_commands_in_the_manual_run) {
  const Shell shell;
  shell.write("my-panel.panel", blocks("A new panel from its datasheet", "ini").at(0));
  CHECK_HAS(shell.ok(join(blocks("A panel that is known", "sh"), "")), "innolux,g121i1-l01");
  shell.write("times.csv", blocks("Overdrive from measurements", "csv").at(0));
  CHECK_HAS(shell.ok(join(blocks("Checking a capture", "sh"), "")),
            blocks("Checking a capture", "text").at(0));
  shell.ok(join(blocks("Overdrive from measurements", "sh"), ""));
  CHECK(load_profile(shell.path("my-panel-od.panel")).bands[0].overdrive_measured);
}

}  // namespace lvds::test
