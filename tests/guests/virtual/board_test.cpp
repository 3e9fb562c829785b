// SPDX-License-Identifier: LGPL-2.1-or-later
// Board files: how lines are named, every pin and rail, permissions, and the examples.
#include <unistd.h>

#include <filesystem>

#include "ext/lines/gpio.h"
#include "ext/sysfs.h"
#include "tests/guests/virtual/card.h"
#include "tests/guests/virtual/lines.h"

namespace lvds::test {
namespace {

using enum Signal;

constexpr int kNamedPower = 16;
constexpr int kNamedMap = 17;

struct Bench {
  Bench() { reset_lines(); }
  [[nodiscard]] std::string on(const char* panel, const std::string& keys) const {
    return cat(small_panel(folder, panel, 16, 16), "device=/dev/null ", board_with(folder, keys));
  }
  TempDir folder;
};

LVDS_TEST(a_line_is_found_by_name_label_node_or_path) {
  for (const char* line :
       {"LCD_POWER", "panel-lines 16", "gpiochip0 16", "/dev/gpiochip0 16 active-high"}) {
    context(line);
    const Bench bench;
    const KernelTrace trace;
    CHECK_EQ(error_with(bench.on("samsung-lta230an03", cat("[gpio]\nvdd = ", line))), "");
    const auto [on, off] = trace.pulse(kNamedPower);
    CHECK(off - on > 10);
  }
}

LVDS_TEST(wrong_lines_are_named_and_nothing_is_driven) {
  const ext::GpioLine taken("gpiochip0", 30, "", "other");
  for (const auto& [line, text] :
       {std::pair{"LCD_LAMP", "no GPIO line named LCD_LAMP for backlight"},
        {"TWIN", "Several GPIO lines are named TWIN"},
        {"gpiochip9 1", "no GPIO chip gpiochip9"},
        {"gpiochip0 32", "has no line 32 for backlight: it has 32 lines"},
        {"/dev/null 1", "Cannot use /dev/null as a GPIO chip"},
        {"gpiochip0 30",
         "line 30 of /dev/gpiochip0 (backlight): Device or resource busy. It is in use by "
         "'lvds-other'. Stop that program"}}) {
    const Bench bench;
    const KernelTrace trace;
    CHECK_HAS(error_with(bench.on("samsung-lta230an03", gpio_keys({Vdd}) + "backlight = " + line)),
              text);
    CHECK(KernelTrace::events("gpio_value").empty());
  }
}

LVDS_TEST(a_board_that_does_not_suit_its_panel_names_the_key) {
  struct Case {
    const char* panel;
    std::string keys;
    const char* text;
  };
  const char* led = "samsung-lta230an03";
  const char* ccfl = "lg-lc320wud";
  for (const Case& wrong :
       {Case{led, gpio_keys({Odsel}), "has no odsel input"},
        {led, "[gpio]\nvdd = A\nbacklight = A", "this line is vdd too"},
        {led, "[gpio]\nvdd = gpiochip0 one", "give a chip and an offset"},
        {led, "[gpio]\nvdd = A active-lo", "active-low"},
        {led, cat(kPwmKeys, "[backlight]\ndevice = lamp"), "Keep one of the two"},
        {led, "[link]\nport-order = 1 0", "port-order must list the 1 ports"},
        {led, "[link]\nlane-order = 0 0 1 2", "give each number from 0 to 3 once"},
        {led, "[link]\nlane-order = 4 1 2 3 0", "at 8 bits the lanes are 0 to 3"},
        {led, "[link]\nclock-mhz = 40", "change clock-mhz in the board file"},
        {"cmo-v216b1-ln1", "[link]\ndata-mirror = yes", "an RSDS link has no lanes"},
        {ccfl, cat(kPwmKeys, "frequency-hz = 200"), "Remove frequency-hz from [pwm]"},
        {ccfl, "[backlight]\nduty-percent = 10 / 100", "Keep duty-percent within that"}}) {
    const Bench bench;
    CHECK_HAS(error_with(bench.on(wrong.panel, wrong.keys)), wrong.text);
  }
}

LVDS_TEST(no_permission_names_the_device_and_the_cure) {
  const Bench bench;
  write_text("/sys/class/pwm/pwmchip0/export", "1");
  CHECK_EQ(seteuid(65534), 0);
  {
    const TempDir folder;
    const std::string panel = small_panel(folder, "samsung-lta230an03", 16, 16);
    struct Case {
      const char* device;
      const char* keys;
      const char* refused;
    };
    for (const Case& closed :
         {Case{"auto", "", "/dev/dri/card0"},
          {"/dev/video0", "", "/dev/video0"},
          {"/dev/fb0", "", "/dev/fb0"},
          {"/dev/null", "[gpio]\nvdd = gpiochip0 0", "/dev/gpiochip0"},
          {"/dev/null", "[gpio]\nvdd = LCD_POWER", "/dev/gpiochip0"},
          {"/dev/null", kPwmKeys, "pwmchip0/export"},
          {"/dev/null", "[pwm]\nchip = pwmchip0\nchannel = 1", "pwm1/period"},
          {"/dev/null", "[backlight]\ndevice = arctic_bl", "arctic_bl/brightness"}}) {
      const std::string error =
          error_with(cat(panel, "device=", closed.device, " ", board_with(folder, closed.keys)));
      CHECK_HAS(error, cat(closed.refused, ": Permission denied. Give this user access"));
    }
  }
  CHECK_EQ(seteuid(0), 0);
}

LVDS_TEST(option_pins_have_their_datasheets_levels) {
  struct Case {
    const char* panel;
    Signal pin;
    const char* high;
    const char* low;
  };
  for (const Case& option :
       {Case{"samsung-lta230an03", LvdsSelect, "mapping=vesa", "mapping=jeida"},
        {"cmo-v315b3-ln3", LvdsSelect, "mapping=jeida", "mapping=vesa"},
        {"cmo-v315b3-ln3", Odsel, "refresh-rate=50/1", "refresh-rate=60/1"},
        {"samsung-lsc460hj03", Aging, "aging=false", "aging=true"},
        {"lg-lc320wud", BitSelect, "bit-depth=10", "bit-depth=8"},
        {"lg-lc320wud", OpcEnable, "opc=panel", "opc=off"},
        {"lg-lc320wud", NoSignalPattern, "no-signal-pattern=true", "no-signal-pattern=false"}}) {
    for (const bool high : {true, false}) {
      const char* setting = high ? option.high : option.low;
      context(cat(option.panel, " ", setting));
      const Bench bench;
      Player player(noise(16, 16, 60, 1),
                    bench.on(option.panel, gpio_keys({option.pin})) + "framing=active " + setting);
      player.show(0);
      CHECK_EQ(is_high(option.pin), high);
    }
  }
}

LVDS_TEST(extra_rails_rise_in_order_and_fall_in_reverse) {
  const Bench bench;
  const KernelTrace trace;
  const std::vector<Signal> order{Vdd, Vgl, Vaa, Vgh, Xao, Backlight};
  const std::string trace_file = bench.folder.path("trace.vcd");
  CHECK_EQ(error_with(bench.on("cmo-v216b1-ln1", gpio_keys(order)) + "trace=" + trace_file), "");
  const Trace own(trace_file);
  for (size_t i = 1; i < order.size(); ++i) {
    context(name_of(order[i]));
    const auto [before_on, before_off] = trace.pulse(order[i - 1]);
    const auto [on, off] = trace.pulse(order[i]);
    CHECK(before_on < on && off < before_off);
    // The sink's own trace tells the same times as the kernel's.
    CHECK_NEAR(own.time_of(order[i], 1) - own.time_of(Vdd, 1), on - trace.pulse(Vdd).first, 1);
    CHECK_NEAR(own.time_of(order[i], 0) - own.time_of(Vdd, 1), off - trace.pulse(Vdd).first, 1);
  }
}

// The settings in the example's own opening comment, less its device.
std::string settings_of(const std::string& example) {
  const std::string text = read_file(example);
  CHECK_HAS(text, "#   lvdssink ");
  std::istringstream words(text.substr(text.find("#   lvdssink ") + 13));
  std::string settings;
  for (std::string word; words >> word && !word.starts_with("board=");) {
    if (!word.starts_with("device=")) settings += word + " ";
  }
  return settings;
}

LVDS_TEST(every_example_suits_its_panel_with_and_without_its_optional_keys) {
  const TempDir folder;
  const std::vector<std::string> examples = ext::entries_of("/profiles/boards", "");
  CHECK_EQ(examples.size(), 3);
  for (const std::string& example : examples) {
    context(example);
    std::istringstream lines(read_file(example));
    std::string uncommented;
    for (std::string line; std::getline(lines, line);)
      uncommented +=
          line.substr(line.size() > 1 && line[0] == '#' && line[1] != ' ' ? 1 : 0) + "\n";
    for (const std::string& board : {example, folder.write("all.board", uncommented)}) {
      // A capture checks the board against the panel, and needs none of its lines.
      Player player(noise(1, 1, 60, 1),
                    cat(settings_of(example), "board=", board,
                        " render-rectangle=<0,0,1,1> sync=false device=", folder.path("capture")));
      CHECK_EQ(player.play_to_end(), "");
    }
  }
}

std::string edited(const std::string& example) {
  std::string keys = read_file(example);
  for (size_t at = 0; (at = keys.find("EDIT_")) != keys.npos;) keys.erase(at, 5);
  return keys;
}

LVDS_TEST(an_example_moves_no_line_until_it_is_edited) {
  const Bench bench;
  const KernelTrace trace;
  for (const char* name : {"raspberry-pi-dpi", "soc-lvds"}) {
    const std::string example = cat("/profiles/boards/", name, ".board");
    CHECK_HAS(
        Pipeline(cat("videotestsrc ! lvdssink ", settings_of(example), "board=", example)).run(),
        "EDIT_");
  }
  for (int line = 0; line < 32; ++line) CHECK(trace.edges(line).empty());
}

LVDS_TEST(the_raspberry_pi_example_drives_its_lines) {
  const Bench bench;
  const Console console;
  const std::string example = "/profiles/boards/raspberry-pi-dpi.board";
  Player player(noise(1, 1, 25, 1), settings_of(example) +
                                        "render-rectangle=<0,0,1,1> dimming=10 board=" +
                                        bench.folder.write("pi.board", edited(example)));
  player.show(0);
  for (const int line : {22, 25, 26, 27}) CHECK(is_high(line));
  CHECK_EQ(high_percent(), 0);  // the lamp strikes at full duty
  await("the lamp's floor", [&] { return std::abs(high_percent() - (100 - 25)) < 0.001; });
  CHECK_EQ(attribute(cat(kPwm, "period")), 1'000'000'000 / 160);
}

LVDS_TEST(the_soc_example_switches_its_supply_with_a_low_line) {
  const Bench bench;
  const Console console;
  const std::string example = "/profiles/boards/soc-lvds.board";
  std::string keys = edited(example);
  keys.replace(keys.find("device = backlight"), 18, "device = arctic_bl");
  pull(kNamedPower, true);
  const KernelTrace trace;
  Player player(noise(1, 1, 25, 1), cat(settings_of(example), "render-rectangle=<0,0,1,1> board=",
                                        bench.folder.write("soc.board", keys)));
  player.show(0);
  CHECK(!is_high(kNamedPower) && is_high(kNamedMap));
  player.stop();
  const std::vector<Change> supply = trace.edges(kNamedPower);
  const auto [map_on, map_off] = trace.pulse(kNamedMap);
  CHECK(supply.size() == 2 && supply[0].ms < map_on && map_off < supply[1].ms);
}

}  // namespace
}  // namespace lvds::test
