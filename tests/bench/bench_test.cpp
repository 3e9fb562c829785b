// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-bench, as a user runs it. No test depends on how long anything takes.
#include "panel/text_file.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

std::vector<std::string> bench(std::vector<std::string> words) {
  words.insert(words.begin(), {built("gst-plugin/bench/lvds-bench"), "--seconds=0"});
  return words;
}

// The words of each line that has times.
std::vector<std::vector<std::string>> rows_of(const std::string& text) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string& line : split(text, "\n")) {
    if (line.find(" ms ") == std::string::npos) continue;
    rows.push_back(split(line, " "));
    std::erase(rows.back(), "");
  }
  return rows;
}

LVDS_TEST(each_video_gets_a_time_and_a_rate_that_fits_it) {
  const auto rows = rows_of(
      output_of(bench({"--video=NV12:720x576", "--video=BGRx:33x17", "cmo-v315b3-ln3", "hue=0"})));
  CHECK_EQ(rows.size(), 4);
  CHECK_EQ(cat(rows[0][0], " ", rows[0][1], " ", rows[0][2]), "NV12 720x576 lanes");
  CHECK_EQ(cat(rows[3][0], " ", rows[3][1], " ", rows[3][2]), "BGRx 33x17 rgb");
  for (const auto& row : rows) {
    const double ms = g_ascii_strtod(row[3].c_str(), nullptr);
    CHECK(ms > 0);
    // Three quarters of a second, give or take the printed time's rounding.
    CHECK(row[5] == "too" ? ms * 24 > 749 : ms * std::stoi(row[5]) < 751);
    CHECK(row[5] == "60" || ms * 60 > 749);
  }
}

LVDS_TEST(a_payload_that_is_named_is_the_only_one) {
  const auto rows =
      rows_of(output_of(bench({"--video=I420:64x64", "panel=cmo-v216b1-ln1", "payload=lanes"})));
  CHECK_EQ(rows.size(), 1);
}

LVDS_TEST(mistakes_are_named_and_no_file_is_written) {
  const TempDir folder;
  const std::string file = folder.path("out");
  const std::string panel = "cmo-v315b3-ln3";
  for (const auto& [words, said] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{}, "Name a panel"},
           {{"no-such-panel"}, "no-such-panel"},
           {{panel, "device=" + file}, "drives no panel"},
           {{panel, "trace=" + file}, "drives no panel"},
           {{panel, "colour=1"}, "does not set a property"},
           {{panel, "mapping=other"}, "mapping cannot be 'other'"},
           {{panel, "bit-depth=10"}, "bit-depth"},
           {{panel, "--video=NV12:0x5"}, "--video cannot be"},
           {{panel, "--video=H264"}, "--video cannot be"},
           {{panel, "--seconds=-1"}, "--seconds takes"}}) {
    context(join(words, " "));
    Process process(bench(words));
    CHECK_EQ(process.finish(), 1);
    CHECK_HAS(process.output, said);
  }
  CHECK(g_file_test(file.c_str(), G_FILE_TEST_EXISTS) == FALSE);
}

}  // namespace
}  // namespace lvds::test
