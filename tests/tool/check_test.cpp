// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel check, on the sink's captures and traces and on damaged copies of them.
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

constexpr size_t kLineBytes = size_t{4} * (64 + 16);
constexpr size_t kRefreshBytes = kLineBytes * (17 + 8);
constexpr const char* kCheck = "lvds-panel check panel=small.panel ";

// Five refreshes in the.bin and the.vcd: white, red, green, blue and black.
struct Recorded : Shell {
  explicit Recorded(const std::string& properties = "bit-depth=8") {
    write("small.panel", small_profile(64, 17));
    ok("lvds-panel pattern rolling panel=small.panel device=the.bin trace=the.vcd " + properties);
  }

  [[nodiscard]] Parsed verdict(const std::string& arguments, int status) const {
    const Result result = run(cat(kCheck, arguments, " --json"));
    CHECK_EQ(cat(result.status, result.err), cat(status));
    return Parsed(result.out);
  }
};

// As a logic analyser saves it: a preamble, 10 ns ticks, its own codes and a channel not in use.
std::string analyser_trace(int backlight_ms) {
  return cat(
      "META samplerate: 100000000\n$date today $end\n$timescale 10ns $end\n$scope module la $end\n"
      "$var wire 1 ! VDD $end\n$var wire 1 \" Data $end\n$var wire 1 # backlight $end\n"
      "$var wire 1 $ D3 $end\n$upscope $end\n$enddefinitions $end\n"
      "#0 0! x\" 0# 1$\r\n#100000 1!\n#2100000 b1 \"\n#",
      backlight_ms,
      "00000 1#\n"
      "#200000000 0#\n#230000000 0\"\n#231000000 0!\n");
}

}  // namespace

LVDS_TEST(a_good_capture_passes_with_its_pictures) {
  const Recorded shell;
  const Parsed json = shell.verdict("the.bin the.vcd --png out --every 2", 0);
  CHECK_EQ(json["$.passed"], "true");
  CHECK_EQ(json["$.capture.refreshes"], "5");
  CHECK_EQ(json["$.capture.modes[*].mode.refresh-hz"], "60");
  CHECK_EQ(json["$.pictures[*]"],
           "out/refresh-000000.png out/refresh-000002.png out/refresh-000004.png");
  CHECK_EQ(Png(shell.path("out/refresh-000000.png")).at(63, 16), 0xFFFFFF);
  CHECK_EQ(Png(shell.path("out/refresh-000002.png")).at(0, 0), 0x00FF00);
  CHECK_HAS(shell.ok(cat("cat the.bin | ", kCheck, "- bit-depth=8")), "5 refreshes, vesa, 8 bits");
  shell.fails(cat(kCheck, "the.bin the.vcd --png out"), 3, "out/refresh-000000.png exists");
  CHECK_EQ(shell.verdict("the.bin the.vcd --png out --force", 0)["$.pictures[1]"],
           "out/refresh-000004.png");
}

LVDS_TEST(every_shipped_panel_passes) {
  const Shell shell;
  for (const std::string& panel : all_panels()) {
    context(panel);
    shell.ok("lvds-panel pattern bars -f device=the.bin trace=the.vcd panel=" + panel);
    CHECK_HAS(shell.ok("lvds-panel check the.bin the.vcd -p " + panel), "verdict  pass");
  }
}

LVDS_TEST(a_fault_is_named_with_its_refresh_and_picture) {
  const Recorded shell;
  std::string bytes = shell.read("the.bin");
  bytes[kRefreshBytes + 3 * kLineBytes + size_t{4} * 63 + 2] ^= 0x10;  // DE of a line's last pixel
  for (const int refresh : {2, 3}) bytes[refresh * kRefreshBytes + 3] |= 0x40;  // an unused bit
  shell.write("bad.bin", bytes);
  const Parsed json = shell.verdict("bad.bin bit-depth=8 --png out", 1);
  CHECK_HAS(
      json["$.violations[*]"],
      R"("rule":"line-length","detail":"line 3 has 63 pixels, not 64","first-refresh":1,"refreshes":1)");
  CHECK_HAS(json["$.violations[*]"], R"("first-refresh":2,"refreshes":2)");
  CHECK_EQ(shell.ok("cd out; echo *"),
           "refresh-000000.png refresh-000001.png refresh-000002.png refresh-000004.png\n");
  CHECK_HAS(shell.run(cat(kCheck, "bad.bin bit-depth=8")).out, "verdict  FAIL");
  CHECK_EQ(shell.verdict("the.bin bit-depth=10", 1)["$.passed"], "false");
}

LVDS_TEST(a_capture_may_start_and_end_anywhere_but_not_be_empty) {
  const Recorded shell;
  shell.write("part.bin", shell.read("the.bin").substr(2 * kLineBytes + 40, 4 * kRefreshBytes + 1));
  const Parsed json = shell.verdict("part.bin bit-depth=8 --png out", 0);
  CHECK_EQ(cat(json["$.capture.refreshes"], ' ', json["$.capture.truncated"]), "3 true");
  CHECK_EQ(Png(shell.path("out/refresh-000000.png")).at(0, 0), 0xFF0000);
  shell.write("empty.bin", "");
  CHECK_EQ(shell.verdict("empty.bin", 1)["$.violations[*].rule"], "no-refresh");
  shell.write("zero.bin", std::string(kRefreshBytes, '\0'));
  CHECK_HAS(shell.verdict("zero.bin", 1)["$.violations[*].rule"], "data-enable");
  shell.write("short.bin", shell.read("the.bin").substr(0, kRefreshBytes / 2));
  CHECK_HAS(shell.verdict("short.bin bit-depth=8", 1)["$.violations[*].rule"], "line-count");
}

LVDS_TEST(the_pins_in_the_trace_choose_mapping_and_depth) {
  const Recorded shell("mapping=jeida bit-depth=8");
  const Parsed json = shell.verdict("the.bin --trace the.vcd", 0);
  CHECK_EQ(cat(json["$.capture.mapping"], json["$.capture.bit-depth"]), "jeida8");
  CHECK_EQ(shell.verdict("the.bin the.vcd mapping=vesa", 1)["$.violations[*].rule"], "lvds-select");
  CHECK_EQ(shell.verdict("the.vcd bit-depth=10", 1)["$.violations[*].rule"], "bit-select");
  shell.ok(
      "lvds-panel pattern red panel=small.panel device=50.bin refresh-rate=50 mapping=jeida "
      "bit-depth=8");
  CHECK_EQ(shell.verdict("50.bin the.vcd", 1)["$.violations[*].rule"], "trace-rate");
}

LVDS_TEST(the_board_gives_the_clock_and_the_wiring) {
  const Recorded shell;
  shell.write("fast.board", "[board]\nversion = 1\n[link]\nclock-mhz = 0.24\n");
  CHECK_EQ(shell.verdict("the.bin bit-depth=8 board=fast.board", 1)["$.violations[*].rule"],
           "clock frame-rate");
  shell.write("mirror.board", "[board]\nversion = 1\n[link]\ndata-mirror = yes\n");
  shell.ok(
      "lvds-panel pattern red panel=small.panel device=m.bin board=mirror.board framing=active");
  CHECK_EQ(shell.verdict("m.bin framing=active board=mirror.board", 0)["$.capture.refreshes"], "1");
  CHECK_HAS(shell.verdict("m.bin framing=active", 1)["$.violations[*].rule"], "data-enable");
}

LVDS_TEST(a_framed_capture_is_judged_by_its_headers) {
  const Recorded shell("bit-depth=8 framing=framed");
  const Parsed good = shell.verdict("the.bin the.vcd framing=framed --png seen", 0);
  CHECK_EQ(good["$.capture.refreshes"], "5");
  CHECK_EQ(Png(shell.path("seen/refresh-000000.png")).at(63, 16), 0xFFFFFF);
  shell.write("lossy.bin", shell.read("the.bin").erase(6000, 4));
  const Parsed lossy = shell.verdict("lossy.bin bit-depth=8 framing=framed", 1);
  CHECK_EQ(lossy["$.violations[*].rule"], "record-length lost-picture");
  CHECK_EQ(lossy["$.violations[*].first-refresh"], "1 1");
  CHECK_EQ(lossy["$.capture.refreshes"], "5");
}

LVDS_TEST(a_logic_analysers_trace_is_judged) {
  const Recorded shell;
  shell.write("la.vcd", analyser_trace(1021));
  const Parsed json = shell.verdict("la.vcd", 0);
  CHECK_EQ(json["$.trace.signals[*]"], "vdd data backlight");
  CHECK_EQ(json["$.trace.microseconds"], "2310000");
  shell.write("la.vcd", analyser_trace(1020));
  CHECK_HAS(shell.verdict("la.vcd", 1)["$.violations[*]"],
            R"("data-to-backlight","detail":"at 1020 ms only 999 ms)");
  const std::string whole = analyser_trace(1021);
  shell.write("la.vcd", whole.substr(0, whole.find("#230000000")));
  CHECK_EQ(shell.verdict("la.vcd", 1)["$.violations[*].rule"], "left-on");
  shell.write("la.vcd", whole.substr(0, whole.find("#100000")));
  CHECK_EQ(shell.verdict("la.vcd", 1)["$.violations[*].rule"], "no-activity");
}

LVDS_TEST(files_that_cannot_be_judged_are_refused) {
  const Recorded shell;
  shell.write("late.vcd", analyser_trace(5));
  shell.fails(cat(kCheck, "late.vcd"), 3,
              "late.vcd:14: this is not a VCD trace: the time #500000 is out of order");
  shell.write("other.vcd", "$var wire 1 ! D0 $end $enddefinitions $end");
  shell.fails(cat(kCheck, "other.vcd"), 3, "none of the panel's signals");
  shell.fails(cat(kCheck, "--trace the.bin"), 3, "no $enddefinitions");
  shell.fails(cat(kCheck, "none.bin"), 3, "Cannot read none.bin");
  shell.fails(cat(kCheck, "/dev/zero"), 3, "neither a file nor a pipe");
  shell.fails(cat(kCheck, "the.bin the.vcd --png the.bin"), 4, "Cannot make the folder the.bin");
  shell.fails(kCheck, 2, "Give a capture, a trace or both");
  shell.fails("lvds-panel check the.bin", 2, "Give --panel");
}

LVDS_TEST(a_long_file_gets_a_progress_bar_on_a_terminal_only) {
  const Shell shell;
  shell.ok(
      "lvds-panel pattern black panel=cmo-v315b3-ln3 device=long.bin --seconds 0.2\n"
      "lvds-panel pattern black panel=cmo-v315b3-ln3 device=short.bin");
  const std::string check = "lvds-panel check -p cmo-v315b3-ln3 ";
  const std::string terminal = shell.ok(cat("script -qec '", check, "long.bin' /dev/null"));
  CHECK_HAS(terminal, "####....");
  CHECK_HAS(terminal, "########] 100% 60 MB");
  CHECK(shell.ok(cat("script -qec '", check, "short.bin' /dev/null")).find('%') ==
        std::string::npos);
  CHECK_EQ(shell.run(check + "long.bin").err, "");
  CHECK_HAS(shell.run(check + "short.bin --progress").err, "] 100% 5 MB");
}

}  // namespace lvds::test
