// SPDX-License-Identifier: LGPL-2.1-or-later
// Every key of a profile, and the contradictions that are refused.
#include <algorithm>

#include "panel/mode_choice.h"
#include "panel/profile_reader.h"
#include "panel/profile_search.h"
#include "panel/text_file.h"
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

constexpr const char* kLg = "lg-lc320wud";
constexpr const char* kCmo = "cmo-v315b3-ln3";
constexpr const char* kRsds = "cmo-v216b1-ln1";
constexpr const char* kSamsung = "samsung-lta230an03";

std::string text(const Range& range) { return cat(range.min, ' ', range.typical, ' ', range.max); }
std::string text(Micros time) { return cat(time.count(), " us"); }
std::string text(const DelayLimits& delay) {
  return cat(text(delay.min), " to ", delay.max ? text(*delay.max) : "any");
}
std::string text(const Pulse& pulse) { return cat(pulse.start, '+', pulse.width); }
std::string text(const std::string& words) { return words; }
std::string text(double number) { return cat(number); }
template <typename T>
std::string text(const std::optional<T>& value) {
  return value ? text(*value) : "none";
}

constexpr std::array kNoteKeys{"supply",          "pins",      "gamma", "link",
                               "spread-spectrum", "backlight", "opc",   "cold"};

struct KeyCase {
  const char* panel;
  const char* key;
  const char* value;
  std::string (*read)(const Profile&);
  const char* expected;
};

#define FIELD(...) [](const Profile& p) { return text(__VA_ARGS__); }
#define RSDS(member) FIELD(p.rsds.value().member)
#define DEEP(member) FIELD(p.backlight.deep_dimming.value().member)

// Each value differs from the shipped one, and from the default.
const std::vector<KeyCase>& key_cases() {
  static const std::vector<KeyCase> cases{
      {kLg, "description", "My panel", FIELD(p.description), "My panel"},
      {kLg, "width", "1280", FIELD(p.width), "1280"},
      {kLg, "height", "720", FIELD(p.height), "720"},
      {kLg, "width-mm", "700.5", FIELD(p.width_mm), "700.5"},
      {kLg, "height-mm", "390", FIELD(p.height_mm), "390"},
      {kRsds, "type", "RSDS", FIELD(p.rsds.has_value()), "1"},
      {kCmo, "ports", "2", FIELD(p.ports), "2"},
      {kCmo, "bits", "10 6", FIELD(join(p.depths)), "10, 6"},
      {kCmo, "mappings", "jeida", FIELD(p.mappings == std::vector{Mapping::Jeida}), "1"},
      {kCmo, "sync", "pulse", FIELD(p.sync == SyncUse::Pulse), "1"},
      {kSamsung, "hsync-active", "high", FIELD(cat(p.hsync_high, p.vsync_high)), "10"},
      {kSamsung, "vsync-active", "high", FIELD(cat(p.hsync_high, p.vsync_high)), "01"},
      {kCmo, "clock-mhz", "- / 75.5 / 80", FIELD(p.timing.clock_hz), "75500000 75500000 80000000"},
      {kCmo, "h-total", "1500 / - / 1700", FIELD(p.timing.h_total), "1500 1600 1700"},
      {kLg, "line-khz", "120 / -", FIELD(p.timing.line_hz), "120000 120000 inf"},
      {kCmo, "h-front-porch", "7", FIELD(p.timing.h_porches.front.text()), "7"},
      {kCmo, "h-sync", "9", FIELD(p.timing.h_porches.sync.text()), "9"},
      {kCmo, "v-front-porch", "0", FIELD(p.timing.v_porches.front.text()), "0"},
      {kCmo, "v-sync", "2", FIELD(p.timing.v_porches.sync.text()), "2"},
      {kSamsung, "rate-hz", "50 / 62", FIELD(p.bands[0].rate_hz), "50 56 62"},
      {kSamsung, "v-total", "790 / 800 / 900", FIELD(p.bands[0].v_total), "790 800 900"},
      {kCmo, "odsel", "high", FIELD(p.bands[0].odsel), "1"},
      {kLg, "pwm-hz", "200 / 240 / 250", FIELD(p.bands[1].pwm_hz), "200 240 250"},
      {kLg, "lvds-select-jeida", "low", FIELD(p.pin_on_level[Signal::LvdsSelect]), "0"},
      {kLg, "bit-select-10", "low", FIELD(p.pin_on_level[Signal::BitSelect]), "0"},
      {kLg, "opc-enable", "low", FIELD(p.pin_on_level[Signal::OpcEnable]), "0"},
      {kLg, "no-signal-pattern", "low", FIELD(p.pin_on_level[Signal::NoSignalPattern]), "0"},
      {"samsung-lsc460hj03", "aging", "high", FIELD(p.pin_on_level[Signal::Aging]), "1"},
      {kRsds, "rails", "vdd vgh", FIELD(p.power.rails == std::vector{Signal::Vdd, Signal::Vgh}),
       "1"},
      {kRsds, "rail-gap-ms", "3.5", FIELD(p.power.rail_gap), "3500 us"},
      {kLg, "vdd-rise-ms", "7", FIELD(p.power.vdd_rise), "7000 us"},
      {kLg, "vdd-to-pins-ms", "4", FIELD(p.power.vdd_to_pins), "4000 us"},
      {kLg, "vdd-to-data-ms", "5 / 25", FIELD(p.power.vdd_to_data), "5000 us to 25000 us"},
      {kLg, "data-to-backlight-ms", "321", FIELD(p.power.data_to_backlight), "321000 us"},
      {kLg, "vdd-to-backlight-max-ms", "900", FIELD(p.power.vdd_to_backlight_max), "900000 us"},
      {kLg, "backlight-to-data-off-ms", "77", FIELD(p.power.backlight_to_data_off), "77000 us"},
      {kLg, "data-off-to-vdd-off-ms", "6", FIELD(p.power.data_off_to_vdd_off), "6000 us to any"},
      {kLg, "off-time-ms", "450", FIELD(p.power.off_time), "450000 us"},
      {kCmo, "driver", "panel", FIELD(p.backlight.own_driver), "1"},
      {kCmo, "duty-percent", "10 / 90", FIELD(p.backlight.duty_percent.text()), "10 to 90"},
      {kLg, "watts", "55.5", FIELD(p.backlight.watts), "55.5"},
      {kLg, "inverter-to-lamp-ms", "11", FIELD(p.backlight.inverter_to_lamp), "11000 us"},
      {kLg, "lamp-off-time-ms", "12", FIELD(p.backlight.lamp_off_time), "12000 us"},
      {kLg, "full-duty-ms", "13", FIELD(p.backlight.full_duty_time), "13000 us"},
      {kLg, "status-restart-ms", "10 / 20", FIELD(p.backlight.status_restart),
       "10000 us to 20000 us"},
      {kLg, "analog-input", "on", FIELD(p.backlight.analog_input), "1"},
      {kLg, "under-percent", "15", DEEP(under_percent), "15"},
      {kLg, "warm-up-s", "2", DEEP(warm_up), "2000000 us"},
      {kLg, "longest-s", "9", DEEP(longest), "9000000 us"},
      {kLg, "recovery-factor", "1.5", DEEP(recovery_factor), "1.5"},
      {kLg, "gamma", "2.4", FIELD(p.optics.gamma), "2.4"},
      {kLg, "grey-curve", "0 1 2 3 4 5 6 7 8 9 10 11.500 12 13 14 15 16",
       FIELD(p.optics.grey_curve.at(11)), "11.5"},
      {kLg, "top-level", "1000", FIELD(p.optics.top_level), "1000"},
      {kRsds, "own-overdrive", "true", FIELD(p.optics.own_overdrive), "1"},
      {kLg, "grey-to-grey-ms", "12.5", FIELD(p.optics.grey_to_grey_ms), "12.5"},
      {kRsds, "sth", "-3 2", RSDS(sth), "-3+2"},
      {kRsds, "tp1", "1372 20", RSDS(tp1), "1372+20"},
      {kRsds, "ckv", "1385 700", RSDS(ckv), "1385+700"},
      {kRsds, "oe", "1300 120", RSDS(oe), "1300+120"},
      {kRsds, "stv", "1000 700", RSDS(stv), "1000+700"},
      {kRsds, "pol-toggle", "40", RSDS(pol_toggle), "40"},
      {kRsds, "oe-active", "low", RSDS(oe_high), "0"},
      {kRsds, "min-tp1-clocks", "16", RSDS(min_tp1_clocks), "16"},
      {kRsds, "min-data-to-tp1-clocks", "2", RSDS(min_data_to_tp1_clocks), "2"},
      {kRsds, "min-tp1-to-sth-clocks", "7", RSDS(min_tp1_to_sth_clocks), "7"},
      {kRsds, "min-pol-setup-us", "0.11", RSDS(min_pol_setup_us), "0.11"},
      {kRsds, "min-pol-hold-us", "0.12", RSDS(min_pol_hold_us), "0.12"},
      {kRsds, "min-ckv-pulse-us", "0.13", RSDS(min_ckv_pulse_us), "0.13"},
      {kRsds, "min-oe-us", "0.14", RSDS(min_oe_us), "0.14"},
      {kRsds, "min-stv-setup-us", "0.15", RSDS(min_stv_setup_us), "0.15"},
      {kRsds, "min-stv-hold-us", "0.16", RSDS(min_stv_hold_us), "0.16"},
  };
  return cases;
}

// Keys that nothing is computed from: they are checked and shown.
const std::vector<std::string>& stated_keys() {
  static const std::vector<std::string> keys{"version",        "rise-ms",  "fall-ms",
                                             "luminance-nits", "contrast", "red",
                                             "green",          "blue",     "white"};
  return keys;
}

// No shipped TV panel has these.
const std::vector<std::string>& back_porch_keys() {
  static const std::vector<std::string> keys{"h-back-porch", "v-back-porch",
                                             "h-sync-and-back-porch", "v-sync-and-back-porch"};
  return keys;
}

// The error must be at the last line that sets `key`, or the first.
void check_refused(const std::string& text, const std::string& key, const std::string& cause) {
  const std::string error = error_of([&] { parse_profile(text, "my.panel"); });
  CHECK_HAS(error, cause);
  CHECK(error.starts_with("my.panel:"));
  CHECK(decode_lines(text, "").at(std::stoi(error.substr(9)) - 1).starts_with(key + " = "));
}

// A table that sends 10 levels past each target.
std::string table_text(const char* mark = "") {
  std::string rows;
  for (int from = 0; from < 17; ++from) {
    rows += cat("overdrive-", from, " =");
    for (int to = 0; to < 17; ++to) {
      rows +=
          cat(' ', std::clamp(to * 255 / 16 + (to > from ? 10 : 0) - (to < from ? 10 : 0), 0, 255));
    }
    rows += cat(from == 3 ? mark : "", '\n');
  }
  return rows;
}

std::string with_table(const std::string& rows) {
  return profile_text(kSamsung, {{"v-total", "780 / 802 / 1200\n" + rows}});
}

}  // namespace

LVDS_TEST(each_key_sets_its_value) {
  for (const KeyCase& row : key_cases()) {
    context(row.key);
    CHECK_EQ(row.read(parse_profile(profile_text(row.panel, {{row.key, row.value}}), "")),
             row.expected);
    if (row.key == std::string("description")) continue;
    check_refused(profile_text(row.panel, {{row.key, "plenty"}}), row.key, "plenty");
  }
  for (const std::string& key : stated_keys()) {
    context(key);
    check_refused(profile_text(kRsds, {{key, "-1"}}), key, "out of range");
    const auto stated = load_profile(kRsds).stated;
    CHECK(std::any_of(stated.begin(), stated.end(),
                      [&](const auto& value) { return value.key == key; }));
  }
}

LVDS_TEST(each_note_is_kept_as_it_is_written) {
  const std::string note = "Give it 3.3 V, and no more than 5% of ripple.";
  for (const char* key : kNoteKeys) {
    std::string profile = profile_text(kSamsung);
    profile = cat(profile.substr(0, profile.find("[notes]")), "[notes]\n", key, " = ", note);
    CHECK(std::ranges::any_of(parse_profile(profile, "").stated, [&](const StatedValue& stated) {
      return stated.group == "notes" && stated.key == key && stated.value == note;
    }));
  }
}

LVDS_TEST(each_back_porch_key_fixes_it) {
  for (const std::string& key : back_porch_keys()) {
    context(key);
    const auto with = [&](const char* value) {
      return profile_text(kSamsung, {{"h-front-porch", ""},
                                     {"v-front-porch", ""},
                                     {"h-sync", "2"},
                                     {"v-sync", cat("2\n", key, " = ", value)}});
    };
    const Mode mode = choose_mode(parse_profile(with("7"), ""), 25);
    CHECK_EQ((key[0] == 'h' ? mode.h : mode.v).back, key.find("sync") == key.npos ? 7 : 5);
    check_refused(with("plenty"), key, "not a number");
  }
}

LVDS_TEST(every_key_has_a_case_and_is_in_the_manual) {
  const std::string manual = read_file(source_path("docs/profiles.md"));
  for (const auto& [group, keys] : profile_schema()) {
    for (const std::string& key : keys) {
      context(key);
      if (key.starts_with("overdrive-")) continue;
      CHECK(holds(stated_keys(), key) || holds(back_porch_keys(), key) || holds(kNoteKeys, key) ||
            std::any_of(key_cases().begin(), key_cases().end(),
                        [&](const KeyCase& row) { return row.key == key; }));
      CHECK(manual.find(cat('`', key, '`')) != std::string::npos);
    }
  }
}

LVDS_TEST(overdrive_rows_make_a_table) {
  const Band band = parse_profile(with_table(table_text()), "").bands[0];
  CHECK(band.overdrive_measured);
  for (size_t from = 0; from < 17; ++from) {
    CHECK_EQ(band.overdrive.value().at(from).at(8),
             127 + (from < 8 ? 10 : 0) - (from > 8 ? 10 : 0));
  }
  for (const char* mark : {" (modelled)", " (Modeled)", " (assumed)"}) {
    CHECK(!parse_profile(with_table(table_text(mark)), "").bands[0].overdrive_measured);
  }
  const std::string rows = table_text();
  CHECK_HAS(
      error_of([&] { parse_profile(with_table(rows.substr(0, rows.find("overdrive-16"))), ""); }),
      "the key 'overdrive-16' is missing");
  check_refused(with_table("overdrive-0 = 9" + rows.substr(15)), "overdrive-0", "so it must be 0");
  check_refused(with_table(table_text(" 7")), "overdrive-3", "give 17 numbers");
}

LVDS_TEST(contradictions_and_sizes_past_a_limit_are_refused) {
  struct Row {
    const char* panel;
    std::map<std::string, std::string> changes;
    const char* key;
    const char* cause;
  };
  for (const Row& row : std::vector<Row>{
           {kCmo, {{"width", "8193"}}, "width", "Give 1 to 8192"},
           {kCmo, {{"height", "1e9"}}, "height", "Give 1 to 8192"},
           {kCmo, {{"width", "1366.5"}}, "width", "whole number"},
           {kCmo, {{"h-total", "1442 / 1560 / 16385"}}, "h-total", "Give 1 to 16384"},
           {kCmo,
            {{"h-total", "1442 / 1560 / 9000"}, {"v-total", "778 / 806 / 9000"}},
            "v-total",
            "64 million words"},
           {kCmo, {{"clock-mhz", "82 / 76 / 60"}}, "clock-mhz", "contradict"},
           {kCmo, {{"clock-mhz", "60 / -"}}, "clock-mhz", "give a maximum"},
           {kCmo, {{"clock-mhz", "76000000"}}, "clock-mhz", "out of range"},
           {kCmo, {{"clock-mhz", "20 / 21 / 82"}}, "clock-mhz", "at the typical clock"},
           {kCmo, {{"h-total", "1366 / 1400 / 1936"}}, "h-total", "at least 1414"},
           {kCmo, {{"v-total", "770 / 774 / 888"}}, "v-total", "at least 775"},
           {kCmo, {{"rate-hz", "120"}}, "rate-hz", "the typical ones give 60.44"},
           {kCmo, {{"ports", "4"}}, "ports", "multiple"},
           {kCmo, {{"bits", "7"}}, "bits", "6, 8 and 10"},
           {kCmo, {{"vdd-to-data-ms", "10 / 12"}}, "vdd-to-data-ms", "at least 5 ms"},
           {kLg, {{"clock-mhz", "297"}}, "line-khz", "for one port"},
           {kLg,
            {{"vdd-to-backlight-max-ms", "100"}},
            "vdd-to-backlight-max-ms",
            "data-to-backlight-ms together"},
           {kLg,
            {{"vdd-to-backlight-max-ms", "400"}},
            "vdd-to-backlight-max-ms",
            "inverter-to-lamp-ms together"},
           {kLg,
            {{"vdd-to-data-ms", "1 / 10"}, {"vdd-to-pins-ms", "20"}},
            "vdd-to-pins-ms",
            "under the maximum"},
           {kLg, {{"under-percent", "40"}}, "under-percent", "Give 0 to 30"},
           {kLg,
            {{"grey-curve", "0 1 2 3 4 5 6 7 8 9 9 11 12 13 14 15 16"}},
            "grey-curve",
            "above the one before"},
           {kRsds, {{"bits", "8"}}, "type", "bits = 6"},
           {kRsds, {{"bits", "6\nmappings = vesa"}}, "mappings", "an RSDS link has none"},
           {kRsds, {{"type", "lvds"}}, "sth", "needs type = rsds"},
           {kRsds, {{"rails", "vgl vdd"}}, "rails", "vdd must come first"},
           {kRsds, {{"rails", "vdd vgl vgl"}}, "rails", "each rail once"},
           {kRsds, {{"rail-gap-ms", "20"}}, "rail-gap-ms", "take longer"},
           {kRsds, {{"sth", "0 1"}}, "sth", "before the first pixel"},
           {kRsds, {{"tp1", "1370 14"}}, "tp1", "min-tp1-clocks"},
           {kRsds, {{"tp1", "1360 24"}}, "tp1", "min-data-to-tp1-clocks"},
           {kRsds, {{"pol-toggle", "1375"}}, "pol-toggle", "not steady"},
           {kRsds, {{"ckv", "1380 100"}}, "ckv", "min-ckv-pulse-us"},
           {kRsds, {{"oe", "1310 20"}}, "oe", "span CKV"},
           {kRsds, {{"stv", "1370 720"}}, "stv", "setup and hold"},
       }) {
    context(row.cause);
    check_refused(profile_text(row.panel, row.changes), row.key, row.cause);
  }
}

// VESA's 1024x768: 65 MHz over 1344 x 806 is 60.004 Hz and 48.363 kHz.
LVDS_TEST(a_datasheets_round_figures_are_enough) {
  const Profile profile = parse_profile(
      "[panel]\nversion = 1\nwidth = 1024\nheight = 768\n[link]\nbits = 8\nmappings = vesa\n"
      "[timing]\nclock-mhz = 65\nh-total = 1344\nline-khz = 48.4\n[band 60]\nrate-hz = 60\nv-total "
      "= 806\n",
      "");
  const Mode mode = choose_mode(profile, 25);
  CHECK_NEAR(mode.refresh_hz(), 60.004, 0.0005);
  CHECK(mode.h == Axis{1024, 80, 80, 160} && mode.v == Axis{768, 9, 9, 20});
  std::vector<std::string> assumed;
  for (const StatedValue& value : profile.stated) {
    if (value.mark == "assumed") assumed.push_back(cat(value.key, '=', value.value));
  }
  CHECK_HAS(join(assumed),
            "h-front-porch=80, h-sync=80, v-front-porch=9, v-sync=9, vdd-rise-ms=10, "
            "vdd-to-data-ms=10 / 50");
}

}  // namespace lvds::test
