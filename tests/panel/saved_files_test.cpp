// SPDX-License-Identifier: LGPL-2.1-or-later
// Profiles and board files as editors save them and as people type them.
#include <filesystem>
#include <regex>

#include "panel/board.h"
#include "panel/profile_search.h"
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

constexpr const char* kProfile =
    "# 10.4 inches, 25 \u00B0C\n[panel]\nversion = 1\nwidth = 1024\nheight = 768\nwidth-mm = "
    "210.4\n"
    "[link]\nbits = 6 8\nmappings = jeida vesa\nsync = pulse\n"
    "[timing]\nclock-mhz = 50.5 / 65 / 80.25\nh-total = 1100 / 1344 / 1800\nh-sync = 20 (assumed)\n"
    "[band main]\nrate-hz = 55 / 60 / 65\nv-total = 780 / 806 / 900\n"
    "[optics]\nown-overdrive = yes\nred = 0.64 0.33\n";

constexpr const char* kBoard =
    "# 25 \u00B0C\n[board]\nversion = 1\n[link]\nclock-mhz = 74.25\nport-order = 1 0\nport-split = "
    "halves\n"
    "[gpio]\nvdd = gpiochip0 17 active-low\n[pwm]\nchip = pwmchip0\nchannel = 1\ninverted = yes\n"
    "[backlight]\nduty-percent = 2.5 / 100\n";

std::string with(const std::string& text, const char* pattern, const char* replacement) {
  return std::regex_replace(text, std::regex(pattern), replacement);
}

std::string encoded(const std::string& text, const char* encoding) {
  gsize size = 0;
  const Owned<gchar, g_free> bytes(
      g_convert(text.c_str(), -1, encoding, "UTF-8", nullptr, &size, nullptr));
  CHECK(bytes != nullptr);
  return {bytes.get(), size};
}

std::map<std::string, std::string> variants_of(const std::string& clean) {
  const std::string marked = "\uFEFF" + clean;
  const std::string windows = with(marked, "\n", "\r\n");
  return {
      {"clean", clean},
      {"byte-order mark", marked},
      {"CRLF", with(clean, "\n", "\r\n")},
      {"CR", with(clean, "\n", "\r")},
      {"no last newline", clean.substr(0, clean.size() - 1)},
      {"Notepad's Unicode", encoded(windows, "UTF-16LE")},
      {"UTF-16BE", encoded(marked, "UTF-16BE")},
      {"UTF-16LE with no mark", encoded(clean, "UTF-16LE")},
      {"UTF-16BE with no mark", encoded(clean, "UTF-16BE")},
      {"UTF-32", encoded(marked, "UTF-32LE")},
      {"Latin-1", encoded(clean, "ISO-8859-1")},
      {"code page 1252 quotes", encoded(with(clean, "= (.*)", "= \u201C$1\u201D"), "CP1252")},
      {"capitals", take_string(g_ascii_strup(clean.c_str(), -1))},
      {"underscores", with(clean, "([a-z])-([a-z]+ =)", "$1_$2")},
      {"no spaces", with(clean, " ([=/]) ", "$1")},
      {"stray spaces",
       with(with(with(clean, " ", " \t "), "\n", "  \n\t"), "\\[(.*)\\]", "[ $1 ]")},
      {"no-break spaces", with(clean, " ", "\u00A0")},
      {"double quotes", with(clean, "= (.*)", "= \"$1\"")},
      {"single quotes", with(clean, "= (.*)", "= '$1' # it's so")},
      {"hash comments", with(clean, "\n", " # see = [page] 3\n")},
      {"tight comments", with(clean, "(= [0-9].*)", "$1#note")},
      {"semicolon comments", with(clean, "\n", " ; note\n; more\n")},
      {"slash comments", with(clean, "\n", " // note\n")},
      {"decimal commas", with(clean, "([0-9])\\.([0-9])", "$1,$2")},
      {"lists with commas", with(clean, "(= (6|1|jeida|0\\.64)) ", "$1, ")},
  };
}

std::string error_in(const std::string& text) {
  return error_of([&] { parse_profile(text, "my.panel"); });
}

}  // namespace

LVDS_TEST(profiles_read_the_same_however_saved) {
  for (const auto& [name, bytes] : variants_of(kProfile)) {
    context(name);
    CHECK(name == "clean" || bytes != kProfile);
    const Profile profile = parse_profile(bytes, "my.panel");
    CHECK_EQ(cat(profile.width, ' ', profile.height, ' ', profile.width_mm), "1024 768 210.4");
    CHECK_EQ(join(profile.depths), "6, 8");
    CHECK(profile.mappings == std::vector{Mapping::Jeida, Mapping::Vesa});
    CHECK(profile.sync == SyncUse::Pulse && profile.optics.own_overdrive);
    CHECK_EQ(profile.timing.clock_hz.text(), "50500000 to 80250000");
    CHECK_EQ(profile.timing.h_total.typical, 1344);
    CHECK_EQ(profile.timing.h_porches.sync.typical, 20);
    CHECK_EQ(profile.bands.at(0).name, "main");
    CHECK_EQ(profile.bands.at(0).v_total.text(), "780 to 900");
    CHECK_EQ(profile.stated.at(9).mark, "assumed");
  }
}

LVDS_TEST(board_files_read_the_same_however_saved) {
  for (const auto& [name, bytes] : variants_of(kBoard)) {
    context(name);
    const Board board = parse_board(bytes, "my.board");
    const GpioWiring vdd = board.gpio[Signal::Vdd].value_or(GpioWiring{});
    const PwmWiring pwm = board.pwm.value_or(PwmWiring{});
    CHECK_EQ(board.clock_hz.value_or(0), 74'250'000);
    CHECK_EQ(join(board.link.port_order), "1, 0");
    CHECK(board.link.halves && vdd.inverted && pwm.inverted);
    CHECK_EQ(cat(vdd.offset, ' ', pwm.channel), "17 1");
    CHECK_EQ(g_ascii_strcasecmp(vdd.chip.c_str(), "gpiochip0"), 0);
    CHECK_EQ(board.duty_percent.value_or(Range{}).text(), "2.5 to 100");
  }
}

LVDS_TEST(a_hash_in_a_name_is_no_comment) {
  const Board board =
      parse_board("[board]\nversion = 1\n[gpio]\nvdd = LCD_EN# active-low\n", "my.board");
  CHECK(board.gpio[Signal::Vdd] == GpioWiring{.name = "LCD_EN#", .inverted = true});
}

LVDS_TEST(ambiguous_numbers_are_refused) {
  const std::string power = cat(kProfile, "[power]\noff-time-ms = ");
  CHECK_HAS(error_in(power + "1,000"),
            "my.panel:22: off-time-ms = 1,000: the ',' in 1,000 may mark decimals or thousands. "
            "Write 1 or 1000.");
  CHECK_HAS(error_in(power + "1.500"), "Write 1.5 or 1500.");
  CHECK_HAS(error_in(power + "1 000"),
            "my.panel:22: off-time-ms = 1 000: two figures may be one number");
  CHECK_HAS(error_in(power + "1 MHz"), "does not take the unit 'mhz'");
  CHECK_EQ(parse_profile(power + "0,500", "").power.off_time.count(), 500);
  // 74,250 MHz can only be a decimal.
  CHECK_EQ(parse_profile(with(kProfile, "80.25", "74,250"), "").timing.clock_hz.max, 74.25e6);
}

LVDS_TEST(a_misspelt_name_gets_the_nearest) {
  CHECK_HAS(error_in(with(kProfile, "height", "hieght")),
            "my.panel:5: unknown key 'hieght' in [panel]. Did you mean 'height'?");
  CHECK_HAS(error_in(with(kProfile, "clock-mhz", "clock")), "Did you mean 'clock-mhz'?");
  for (const char* other : {"h-blanking", "h-pulse-width"})
    CHECK_HAS(error_in(with(kProfile, "h-sync", other)), "in [timing]. Its keys are: clock-mhz, ");
  CHECK_HAS(error_in(with(kProfile, "timing", "timings")),
            "my.panel:11: unknown group [timings]. Did you mean [timing]?");
  CHECK_HAS(error_in(with(kProfile, "band main", "band")), "Did you mean [band NAME]?");
  CHECK_HAS(error_in(with(kProfile, "h-sync", "v-total")), "It belongs in [band NAME].");
  CHECK_HAS(error_of([] { parse_board(with(kBoard, "vdd", "vcc"), "my.board"); }),
            "my.board:9: unknown key 'vcc' in [gpio]. Did you mean 'vdd'?");
}

LVDS_TEST(broken_syntax_names_the_line) {
  CHECK_HAS(error_in(with(kProfile, "width =", "width :")),
            "my.panel:4: 'width : 1024' is neither");
  CHECK_HAS(error_in(with(kProfile, "height", "Width")),
            "my.panel:5: width = 768: line 4 sets this key too");
  CHECK_HAS(error_in(cat(kProfile, "[Link]\n")), "my.panel:21: [link] appears twice");
  CHECK_HAS(error_in(cat("a = 1\n", kProfile)), "my.panel:1: this key is in no group");
  CHECK_HAS(error_in(with(kProfile, "bits.*", "")),
            "my.panel:7: the key 'bits' is missing. Add it under [link].");
  CHECK_HAS(error_in(with(with(kProfile, "1024", "x"), "\n", "\r\n")), "my.panel:4: width = x");
  CHECK_HAS(error_in(std::string("\x89PNG\r\n\x1A\n\0\0\0\r", 12)), "my.panel is not a text file");
}

LVDS_TEST(the_version_is_needed_and_a_newer_one_refused) {
  const std::string newer = with(kProfile, "version = 1", "version = 2");
  for (const char* novelty : {"", "[holography]\ndepth = 3\n", "include other.panel\n"}) {
    CHECK_HAS(error_in(newer + novelty),
              "my.panel:3: version = 2: this gst-lvds reads versions up to 1. Upgrade it.");
  }
  CHECK_HAS(error_in(with(kProfile, "version = 1", "")),
            "my.panel:2: the key 'version' is missing");
  CHECK_HAS(error_in(""), "my.panel: the key 'version' is missing");
  CHECK_HAS(error_of([] { parse_board("[board]\nversion = 7\n", "my.board"); }),
            "my.board:2: version = 7");
}

LVDS_TEST(large_and_endless_files_are_refused) {
  const Shell shell;
  std::string text = kProfile;
  text.resize(1'000'000, '\n');
  CHECK_EQ(load_profile(shell.write("full.panel", text)).width, 1024);
  const std::string over = shell.write("over.panel", text + "\n");
  CHECK_HAS(error_of([&] { load_profile(over); }), "over.panel is larger than 1 MB");
  std::filesystem::resize_file(over, uintmax_t{1} << 40);
  CHECK_HAS(error_of([&] { load_board(over); }), "is larger than 1 MB, the limit for a board file");
  shell.ok("mkfifo pipe");
  for (const std::string& path : {shell.path("pipe"), shell.path(""), std::string("/dev/zero")}) {
    CHECK_HAS(error_of([&] { load_profile(path); }), "is not a regular file");
  }
  std::string groups = kProfile;
  for (int i = 0; i < 1000; ++i) groups += cat("[band ", i, "]\n");
  CHECK_HAS(error_in(groups), "more than 1000 keys and groups");
}

LVDS_TEST(the_profile_path_comes_before_the_installed_profiles) {
  const Shell shell;
  shell.write("a/CMO-V315B3-LN3.Panel", kProfile);
  shell.write("b/mine.panel", kProfile);
  g_setenv("LVDS_PROFILE_PATH",
           cat(shell.path("none"), "::", shell.path("a"), ':', shell.path("b")).c_str(), TRUE);
  CHECK_EQ(load_profile("cmo-v315b3-ln3").width, 1024);
  CHECK_EQ(load_profile("Mine").width, 1024);
  CHECK_EQ(load_profile("lg-lc320wud").width, 1920);
  CHECK_HAS(error_of([] { load_profile("yours"); }), "lg-lc320wud, mine, samsung");
}

}  // namespace lvds::test
