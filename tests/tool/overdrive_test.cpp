// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel overdrive, and the tables of times that it reads.
#include <algorithm>

#include "panel/profile_search.h"
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

// Rising steps take 30 ms and falling ones 20 ms.
constexpr const char* kTimes =
    "from/to,0,64,191.25,255\n0,,30,30,30\n64,20,,30,30\n191.25,20,20,,30\n255,20,20,20,\n";

// A cell that nears its level exponentially takes ln 9 time constants from 10% to 90%.
double level_after_a_refresh(double from, double sent, double response_ms, double refresh_hz) {
  return sent + (from - sent) * std::exp(-1000 / refresh_hz / (response_ms / std::log(9)));
}

}  // namespace

LVDS_TEST(each_bands_table_takes_the_cell_to_its_level_in_one_refresh) {
  const Shell shell;
  shell.write("times.csv", kTimes);
  shell.ok("lvds-panel overdrive cmo-v216b1-ln1 times.csv -o my.panel");
  const Profile profile = load_profile(shell.path("my.panel"));
  CHECK_EQ(profile.bands.size(), 2);
  for (const Band& band : profile.bands) {
    context(band.name);
    CHECK(band.overdrive_measured);
    const OverdriveTable table = band.overdrive.value();
    const double hz = std::stod(band.name);
    CHECK_NEAR(level_after_a_refresh(0, table[0][8], 30, hz), 127.5, 0.5);
    CHECK_NEAR(level_after_a_refresh(255, table[16][8], 20, hz), 127.5, 0.5);
    CHECK_EQ(table[0][16], 255);
    CHECK_EQ(table[12][12], 191);
  }
  CHECK_HAS(shell.read("my.panel"), "# Only the maximum clock is the datasheet's.");
}

LVDS_TEST(times_between_the_measured_levels_are_interpolated) {
  const Shell shell;
  shell.write("times.csv",
              ",0,63.75,191.25,255\n0,,10,50,50\n63.75,9,,9,9\n191.25,9,9,,9\n255,9,9,9,\n");
  const Parsed json(shell.ok("lvds-panel overdrive cmo-v216b1-ln1 times.csv --json"));
  CHECK_NEAR(level_after_a_refresh(0, json.number("$[0].table[0][8]"), 30, 60), 127.5, 0.5);
}

LVDS_TEST(new_tables_replace_the_old_and_the_sink_sends_them) {
  const Shell shell;
  shell.write("my.panel", small_profile(16, 4));
  shell.write("slow.csv", ",0,255\n0,,99\n255,99,\n");
  shell.write("times.csv", kTimes);
  shell.fails("lvds-panel overdrive my.panel slow.csv -o my.panel", 3, "my.panel exists");
  shell.ok(
      "lvds-panel overdrive my.panel slow.csv -fo my.panel; lvds-panel overdrive my.panel "
      "times.csv -fo my.panel\n"
      "lvds-panel pattern grey --levels 0,128 --seconds 2 panel=my.panel overdrive=auto "
      "payload=rgb bit-depth=8 device=the.bin");
  const std::string bytes = shell.read("the.bin");
  const auto sent = [&](size_t refresh) {
    return static_cast<uint8_t>(bytes.at(refresh * 16 * 4 * 4));
  };
  CHECK_NEAR(level_after_a_refresh(0, sent(60), 30, 60), 128, 1);
  CHECK_EQ(+sent(61), 128);
}

LVDS_TEST(times_read_the_same_however_a_spreadsheet_saved_them) {
  const Shell shell;
  const auto table = [&](const std::string& text) {
    shell.write("times.csv", text);
    return shell.ok("lvds-panel overdrive cmo-v216b1-ln1 times.csv --json");
  };
  const std::string clean = table("from/to,0,128,255\n0,,14.5,9\n128,6,,11\n255,5,12,\n");
  for (const char* text : {
           "\uFEFFResponse times, "
           "ms\r\n\r\n;0;128;255\r\n0;;14,5;9\r\n128;6;;11\r\n255;5;12;\r\n;;;\r\n",
           "\t0\t128\t255\n0\t\t14.5\t9\n128\t6\t\t11\n255\t5\t12\t\n",
           "# mine\nfrom to  0  128  255\n255  5  12  -\n0  -  14.5  9\n128  6  -  11",
           "\"\",\"0\",\"128\",\"255\"\n\"0\",\"0\",\"14,5\",\"9\"\n\"128\",\"6\",\"0\","
           "\"11\"\n\"255\",\"5\",\"12\",\"0\"\n",
           "```csv\n,0,128,255\n0,,14.5,9\n128,6,,11\n255,5,12,\n```\n",
           ",,0,128,255,\n,0,, 14.5 ,9,\n,128,6,,11,\n,255,5,12,,\n",
       }) {
    context(text);
    CHECK_EQ(table(text), clean);
  }
}

LVDS_TEST(a_broken_table_names_its_line_and_cause) {
  const Shell shell;
  for (const auto& [text, cause] : std::map<std::string, std::string>{
           {"", "times.csv has no row of rising levels"},
           {",0,128\n0,,5\n128,5,\n", "from 0 to 255"},
           {"Times\nfrom/to,0,64,l28,255\n0,,5,5,5\n", "times.csv:2: cell 4, 'l28', does not fit"},
           {";0;128;64;255\n", "times.csv:1: cell 3, '128', does not fit"},
           {",0,255\n0,,5\n", "no row for level 255"},
           {",0,255\n0,,5\n0,,5\n", "times.csv:3: level 0 has a row already"},
           {",0,255\n7,,5\n", "times.csv:2: a row must start with"},
           {",0,255\n0,,5,5\n", "times.csv:2: give 2 times after the level, not 3"},
           {",0,255\n0,,5 ms\n", "times.csv:2: the step from 0 to 255 needs a time"},
           {",0,255\n0,,0.005\n", "0.1 to 200 ms"},
           {",0,255\n0,4,5\n", "from 0 to itself"},
           {" 0 128 255\n0 - 14\n", "times.csv:2: the step from 0 to 128"},
       }) {
    shell.write("times.csv", text);
    shell.fails("lvds-panel overdrive cmo-v216b1-ln1 times.csv", 3, cause);
  }
}

}  // namespace lvds::test
