// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel pattern: the pictures, what the diagnosis picture gives away, and how it stops.
#include <algorithm>
#include <set>

#include "panel/text_file.h"
#include "tests/support/signals.h"
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

constexpr uint32_t kWhite = 0xFFFFFF;
constexpr const char* kPattern = "lvds-panel pattern panel=small.panel ";

struct Bench : Shell {
  Bench() { write("small.panel", small_profile(360, 120)); }

  [[nodiscard]] Png shown(const std::string& arguments) const {
    ok(cat(kPattern, "-f device=virtual snapshot=panel.png ", arguments));
    return Png(path("panel.png"));
  }
};

// Between the lightest and the darkest green in one of the diagnosis picture's two warning bands.
int contrast(const Png& picture, int band) {
  std::set<int> levels;
  const int height = picture.height / 16 * 3;
  for (int y = band * height + 1; y < (band + 1) * height; ++y) {
    for (int x = 8; x < picture.width - 8; ++x)
      levels.insert(static_cast<int>(picture.at(x, y) >> 8 & 255));
  }
  return *levels.rbegin() - *levels.begin();
}

// Bright or dark stripes in the slanted bars that are too narrow to be a bar.
int slivers(const Png& picture) {
  int count = 0;
  for (int y = picture.height * 11 / 16; y < picture.height - 1; ++y) {
    for (int x = picture.width / 3, run = 9; x < picture.width - 8; ++x, ++run) {
      if ((picture.at(x, y) == 0) == (picture.at(x - 1, y) == 0)) continue;
      count += run < 4 ? 1 : 0;
      run = 0;
    }
  }
  return count;
}

}  // namespace

LVDS_TEST(each_pattern_has_its_pixels) {
  struct Spot {
    int x;
    int y;
    uint32_t colour;
  };
  const std::map<std::string, std::vector<Spot>> patterns{
      {"diagnosis", {{0, 50, kWhite}, {359, 50, kWhite}, {100, 0, kWhite}, {4, 4, 0x404040}}},
      {"ramps",
       {{0, 0, 0},
        {180, 0, 0x808080},
        {359, 0, kWhite},
        {90, 30, 0x400000},
        {359, 60, 0x00FF00},
        {359, 119, 0x0000FF}}},
      {"bars",
       {{44, 0, kWhite},
        {45, 0, 0xFFFF00},
        {90, 9, 0x00FFFF},
        {135, 9, 0x00FF00},
        {180, 9, 0xFF00FF},
        {225, 9, 0xFF0000},
        {270, 9, 0x0000FF},
        {315, 119, 0}}},
      {"black", {{5, 5, 0}}},
      {"white", {{359, 119, kWhite}}},
      {"red", {{5, 5, 0xFF0000}}},
      {"green", {{5, 5, 0x00FF00}}},
      {"blue", {{5, 5, 0x0000FF}}},
      {"grey", {{5, 5, 0x808080}}},
      {"v-stripe", {{0, 0, kWhite}, {1, 0, 0}, {2, 1, kWhite}}},
      {"sub-v-stripe", {{0, 0, 0xFF00FF}, {1, 1, 0x00FF00}}},
      {"h-stripe", {{1, 0, kWhite}, {0, 1, 0}}},
      {"dots", {{0, 0, kWhite}, {1, 0, 0}, {0, 1, 0}, {1, 1, kWhite}}},
      {"mosaic-8x6", {{44, 19, kWhite}, {45, 19, 0}, {44, 20, 0}, {359, 119, kWhite}}},
      {"mosaic-9x10", {{39, 11, kWhite}, {40, 11, 0}, {39, 12, 0}, {359, 119, 0}}},
      {"crosstalk", {{89, 30, 0x808080}, {90, 30, 0}, {269, 89, 0}, {269, 90, 0x808080}}},
      {"rolling", {{5, 5, 0}}},
  };
  const Bench bench;
  const auto names = split(Parsed(bench.ok("lvds-panel pattern --list --json"))["$[*].name"], " ");
  CHECK_EQ(names.size(), patterns.size());
  for (const std::string& name : names) {
    const Png picture = bench.shown(name + " bit-depth=8");
    for (const Spot& spot : patterns.at(name)) {
      context(cat(name, " at ", spot.x, ',', spot.y));
      CHECK_EQ(picture.at(spot.x, spot.y), spot.colour);
    }
  }
}

LVDS_TEST(a_ramp_has_every_level_of_the_link) {
  const Shell shell;
  shell.write("small.panel", small_profile(1366, 4));
  for (const int depth : {6, 8, 10}) {
    context(cat(depth));
    shell.ok(cat(kPattern, "ramps -f device=the.bin framing=active bit-depth=", depth));
    const std::string bytes = shell.read("the.bin");
    const size_t size = depth == 10 ? 8 : 4;
    CHECK_EQ(bytes.size(), size * 1366 * 4);
    std::set<std::string> words;
    for (size_t x = 0; x < 1366; ++x) words.insert(bytes.substr(x * size, size));
    CHECK_EQ(words.size(), 1 << depth);
  }
}

LVDS_TEST(greys_take_turns_for_a_second_each) {
  const Shell shell;
  shell.write("small.panel", small_profile(16, 4));
  shell.ok(
      cat(kPattern, "grey --levels 64,200 --seconds 2.5 device=the.bin payload=rgb bit-depth=8"));
  const std::string bytes = shell.read("the.bin");
  const size_t refresh = size_t{16} * 4 * 4;
  CHECK_EQ(bytes.size(), 150 * refresh);
  for (size_t i = 0; i < 150; ++i)
    CHECK_EQ(+static_cast<uint8_t>(bytes[i * refresh]), i / 60 == 1 ? 200 : 64);
}

// The manual's own script has lvdsdec play the panel that takes the words in another way.
LVDS_TEST(the_diagnosis_picture_tells_the_faults_apart_as_the_manual_shows) {
  struct Look {
    const char* name;
    bool mapping_warning;
    bool depth_warning;
    bool torn;
    uint32_t frame;
  };
  const Shell shell;
  shell.ok("$LVDS_SOURCE_DIR/docs/images/render .");
  for (const Look& look : {Look{"right", false, false, false, kWhite},
                           {"vesa-as-jeida", true, false, false, kWhite},
                           {"jeida-as-vesa", true, false, false, kWhite},
                           {"too-many-bits", false, true, false, kWhite},
                           {"too-few-bits", false, false, false, 0x3F3F3F},
                           {"swapped-ports", false, false, true, kWhite}}) {
    context(look.name);
    const Png picture(shell.path(cat(look.name, ".png")));
    CHECK(look.mapping_warning ? contrast(picture, 0) > 150 : contrast(picture, 0) <= 2);
    CHECK(look.depth_warning ? contrast(picture, 1) > 150 : contrast(picture, 1) <= 2);
    CHECK_EQ(slivers(picture) > 0, look.torn);
    CHECK_EQ(picture.at(100, 0), look.frame);
  }
  for (const std::string& name : split(shell.ok("ls *.png"), "\n")) {
    context(name);
    CHECK(Png(shell.path(name)).rgb == Png(source_path("docs/images/" + name)).rgb);
  }
}

LVDS_TEST(the_diagnosis_picture_shows_every_order_of_four_ports_and_a_10_bit_mapping) {
  const Shell shell;
  shell.write("small.panel", small_profile(360, 120, 4));
  const auto seen = [&](const std::string& sent, const std::string& taken) {
    shell.ok(cat(kPattern, "diagnosis -f device=the.bin ", sent,
                 "\nlvds-panel check the.bin -p small.panel -f --png . ", taken));
    return Png(shell.path("refresh-000000.png"));
  };
  std::vector<int> order{0, 1, 2, 3};
  while (std::next_permutation(order.begin(), order.end())) {
    context(join(order));
    shell.write("my.board", "[board]\nversion = 1\n[link]\nport-order = " + join(order));
    CHECK(slivers(seen("board=my.board", "")) > 0);
  }
  CHECK_WITHIN(contrast(seen("", ""), 0), 0, 1);
  CHECK(contrast(seen("mapping=jeida", "mapping=vesa"), 0) > 150);
  CHECK(contrast(seen("mapping=vesa", "mapping=jeida"), 0) > 150);
}

LVDS_TEST(patterns_fit_a_panel_of_one_pixel) {
  const Shell shell;
  shell.write("small.panel", small_profile(1, 1));
  shell.ok(cat("for name in diagnosis ramps crosstalk bars; do ", kPattern,
               "$name device=$name.bin framing=active; done"));
  CHECK_EQ(shell.ok("cat *.bin | wc -c"), "32\n");
}

LVDS_TEST(a_signal_powers_the_panel_down_in_order) {
  const Bench bench;
  bench.write("lcd/max_brightness", "100\n");
  bench.write("lcd/brightness", "0\n");
  bench.write("lcd/bl_power", "4\n");
  bench.write("my.board", "[board]\nversion = 1\n[backlight]\ndevice = ./lcd\n");
  bench.write("small.panel",
              small_profile(64, 16) +
                  "[power]\ndata-to-backlight-ms = 20\nbacklight-to-data-off-ms = 50\n");
  for (const char* signal : {"INT", "TERM", "HUP"}) {
    context(signal);
    bench.ok(cat(kPattern,
                 "bars -f device=/dev/null board=my.board trace=the.vcd & \n"
                 "until [ \"$(cat lcd/brightness)\" = 100 ]; do kill -0 $!; sleep 0.02; done\n"
                 "kill -",
                 signal, " $!; wait $!"));
    CHECK_EQ(bench.read("lcd/brightness"), "0\n");
    const Trace trace(bench.path("the.vcd"));
    CHECK(trace.time_of(Signal::Data, 0) - trace.time_of(Signal::Backlight, 0) >= 50);
  }
}

LVDS_TEST(wrong_words_and_files_that_exist_are_refused) {
  const Bench bench;
  bench.write("mine", "my work");
  for (const char* output :
       {"device=mine", "device=virtual snapshot=mine", "device=virtual trace=mine"}) {
    bench.fails(cat(kPattern, "bars ", output), 3, "mine exists");
  }
  CHECK_EQ(bench.read("mine"), "my work");
  bench.fails(cat(kPattern, "ramp"), 2, "Did you mean 'ramps'?");
  bench.fails(cat(kPattern, "bars virtual"), 2, "is not PROPERTY=VALUE");
  bench.fails(cat(kPattern, "bars device=virtual colour=red"), 2, "no property 'colour'");
  bench.fails(cat(kPattern, "bars device=virtual dimming=101"), 2, "dimming cannot be '101'");
  bench.fails(cat(kPattern, "grey --levels 256"), 2, "--levels takes");
  bench.fails(cat(kPattern, "bars device=virtual bit-depth=7"), 3, "It takes 6 or 8 or 10 bits");
  bench.fails("lvds-panel pattern bars device=virtual", 3, "panel=auto needs");
  bench.fails(cat("ulimit -f 8; ", kPattern, "bars device=the.bin"), 4, "the.bin");
}

}  // namespace lvds::test
