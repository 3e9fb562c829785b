// Turns a profile's text into a Profile, and refuses one whose limits contradict each other.
#include "panel/profile_reader.h"

#include <cmath>
#include <filesystem>

#include "panel/mode_choice.h"
#include "panel/profile.h"
#include "panel/text_file.h"

namespace lvds {
namespace {

constexpr int kVersion = 1;
constexpr Bounds kTotal{1, 16384};
constexpr Bounds kPorch{0, 8192};
constexpr Bounds kDelayMs{0, 60'000};
constexpr double kMaxRasterPixels = 64e6;
// How far a datasheet's round figure, such as 60 Hz, may be from what its clock and totals give.
constexpr double kRounding = 0.02;

Micros from_ms(double ms) { return Micros(std::llround(ms * 1000)); }
Micros delay(const Entry& entry) { return from_ms(entry.number(kDelayMs)); }

DelayLimits delay_limits(const Entry& entry) {
  const Range range = entry.range(kDelayMs);
  // One figure is a minimum: no program can keep a delay exactly.
  if (entry.is_single() || range.max == kUnlimited) return {from_ms(range.min), {}};
  if (range.max - range.min < 5) throw entry.error("leave at least 5 ms between the limits.");
  return {from_ms(range.min), from_ms(range.max)};
}

Range closed_range(const Entry& entry, Bounds bounds) {
  const Range range = entry.range(bounds);
  if (range.max == kUnlimited) throw entry.error("give a maximum too.");
  return range;
}

// A range of totals, which must leave room for the picture, the front porch and the sync pulse.
Range total_range(const Entry& entry, int needed) {
  Range range = closed_range(entry, kTotal);
  if (range.min != std::floor(range.min) || range.max != std::floor(range.max)) {
    throw entry.error("give whole numbers.");
  }
  if (range.min < needed) {
    throw entry.error(cat("the picture, front porch and sync need a total of at least ", needed,
                          ". Raise the minimum or shorten the porch."));
  }
  range.typical = std::round(range.typical);
  return range;
}

// One figure is a nominal rate, and stands for the exact one that the typical timing gives.
Range nominal(const Entry& entry, Range range, double exact) {
  if (!entry.is_single() || std::abs(exact / range.typical - 1) > kRounding) return range;
  return {std::min(range.min, exact), range.typical, std::max(range.max, exact)};
}

// Records a default, so that the user is told that it is not the datasheet's.
void assume(const KeyFile& file, Profile& profile, const char* group, const char* key,
            const std::string& value) {
  if (file.find(group, key) == nullptr) profile.stated.push_back({group, key, value, "assumed"});
}

void read_panel(const KeyFile& file, Profile& profile) {
  if (const Entry* e = file.find("panel", "description")) profile.description = e->value;
  profile.width = file.need("panel", "width").integer({1, kMaxPanelSide});
  profile.height = file.need("panel", "height").integer({1, kMaxPanelSide});
  if (const Entry* e = file.find("panel", "width-mm")) profile.width_mm = e->number({0, 10'000});
  if (const Entry* e = file.find("panel", "height-mm")) profile.height_mm = e->number({0, 10'000});
}

Pulse pulse(const Entry& entry) {
  const std::vector<int> values = entry.integers({-kTotal.max, kTotal.max});
  if (values.size() != 2 || values[1] < 1)
    throw entry.error("give a start and a width, in clocks.");
  return {values[0], values[1]};
}

RsdsTiming read_rsds(const KeyFile& file) {
  const auto key = [&](const char* name) -> const Entry& { return file.need("rsds", name); };
  const auto micros = [&](const char* name) { return key(name).number({0, 1000}); };
  RsdsTiming rsds;
  rsds.sth = pulse(key("sth"));
  rsds.tp1 = pulse(key("tp1"));
  rsds.ckv = pulse(key("ckv"));
  rsds.oe = pulse(key("oe"));
  rsds.stv = pulse(key("stv"));
  rsds.pol_toggle = key("pol-toggle").integer(kPorch);
  rsds.oe_high = key("oe-active").level();
  rsds.min_tp1_clocks = key("min-tp1-clocks").integer(kPorch);
  rsds.min_data_to_tp1_clocks = key("min-data-to-tp1-clocks").integer(kPorch);
  rsds.min_tp1_to_sth_clocks = key("min-tp1-to-sth-clocks").integer(kPorch);
  rsds.min_pol_setup_us = micros("min-pol-setup-us");
  rsds.min_pol_hold_us = micros("min-pol-hold-us");
  rsds.min_ckv_pulse_us = micros("min-ckv-pulse-us");
  rsds.min_oe_us = micros("min-oe-us");
  rsds.min_stv_setup_us = micros("min-stv-setup-us");
  rsds.min_stv_hold_us = micros("min-stv-hold-us");
  return rsds;
}

// The pulses must keep the drivers' limits on the shortest line at the fastest clock.
void check_rsds(const KeyFile& file, const Profile& profile, const RsdsTiming& r) {
  const auto require = [&](bool kept, const char* key, const char* rule) {
    if (!kept) throw file.need("rsds", key).error(cat(rule, ". Move or resize the pulse."));
  };
  const auto clocks = [&](double us) { return us * profile.timing.clock_hz.max / 1e6; };
  const int line = static_cast<int>(profile.timing.h_total.min);
  const int tp1_end = r.tp1.start + r.tp1.width;
  require(r.sth.start + r.sth.width <= 0 && -r.sth.start < line - profile.width, "sth",
          "STH must lie in the blanking before the first pixel");
  require(r.tp1.width >= r.min_tp1_clocks, "tp1", "TP1 is shorter than min-tp1-clocks");
  require(r.tp1.start - (profile.width - 1) >= std::max(1, r.min_data_to_tp1_clocks), "tp1",
          "TP1 starts less than min-data-to-tp1-clocks after the last pixel");
  require(line + r.sth.start - r.tp1.start >= r.min_tp1_to_sth_clocks && tp1_end <= line, "tp1",
          "TP1 is too near the next line's STH");
  require(r.tp1.start - r.pol_toggle >= clocks(r.min_pol_setup_us) &&
              line + r.pol_toggle - tp1_end >= clocks(r.min_pol_hold_us),
          "pol-toggle", "POL is not steady around TP1");
  require(std::min(r.ckv.width, line - r.ckv.width) >= std::max(1.0, clocks(r.min_ckv_pulse_us)),
          "ckv", "CKV is high or low for less than min-ckv-pulse-us");
  require(r.ckv.start >= profile.width && r.ckv.start < line, "ckv",
          "CKV must rise in the blanking after the line's data");
  require(r.oe.width >= clocks(r.min_oe_us) && r.oe.width < line && r.oe.start < r.ckv.start &&
              r.oe.start + r.oe.width > r.ckv.start,
          "oe", "OE must span CKV's rising edge, and last min-oe-us");
  require(r.tp1.start >= r.oe.start, "tp1", "TP1 must not come before OE has closed the row");
  const int setup = r.ckv.start - r.stv.start;
  const int hold = r.stv.width - setup;
  require(r.stv.start >= 0 && setup >= std::max(1.0, clocks(r.min_stv_setup_us)) &&
              hold >= std::max(1.0, clocks(r.min_stv_hold_us)) && hold < line,
          "stv", "STV must span one rising edge of CKV, with its setup and hold times");
}

void read_link(const KeyFile& file, Profile& profile) {
  if (const Entry* e = file.find("link", "ports")) {
    profile.ports = e->choice<int>({{"1", 1}, {"2", 2}, {"4", 4}});
    if (profile.width % profile.ports != 0) throw e->error("the width must be a multiple of this.");
  }
  const Entry& bits = file.need("link", "bits");
  profile.depths = bits.integers({6, 10});
  for (const int depth : profile.depths) {
    if (depth % 2 != 0) throw bits.error("give one or more of 6, 8 and 10.");
  }
  const Entry* type = file.find("link", "type");
  if (type != nullptr && type->choice<bool>({{"lvds", false}, {"rsds", true}})) {
    if (profile.ports != 1 || profile.depths != std::vector{6}) {
      throw type->error("an RSDS link has ports = 1 and bits = 6.");
    }
    for (const char* key : {"mappings", "sync", "hsync-active", "vsync-active"}) {
      if (const Entry* e = file.find("link", key))
        throw e->error("an RSDS link has none. Remove it.");
    }
    profile.rsds = read_rsds(file);
    return;
  }
  for (const Entry& entry : file.entries()) {
    if (entry.group == "rsds") throw entry.error("this needs type = rsds under [link].");
  }
  Entry mapping = file.need("link", "mappings");
  for (const std::string& word : mapping.words()) {
    mapping.value = word;
    profile.mappings.push_back(
        mapping.choice<Mapping>({{"vesa", Mapping::Vesa}, {"jeida", Mapping::Jeida}}));
  }
  if (const Entry* e = file.find("link", "sync")) {
    profile.sync = e->choice<SyncUse>(
        {{"pulse", SyncUse::Pulse}, {"ignored", SyncUse::Ignored}, {"low", SyncUse::Low}});
  }
  if (const Entry* e = file.find("link", "hsync-active")) profile.hsync_high = e->level();
  if (const Entry* e = file.find("link", "vsync-active")) profile.vsync_high = e->level();
}

// Most datasheets give only totals. The front porch and the sync then take a quarter of the
// shortest blanking each.
void read_porches(const KeyFile& file, Profile& profile) {
  const auto porch = [&](const char* key, int least, double blanking) {
    if (const Entry* e = file.find("timing", key)) return e->integer({1.0 * least, kPorch.max});
    const int quarter = std::max(least, static_cast<int>(blanking / 4));
    assume(file, profile, "timing", key, cat(quarter));
    return quarter;
  };
  double lines = kTotal.max;
  for (const Entry& entry : file.entries()) {
    if (entry.key == "v-total") lines = std::min(lines, entry.range(kTotal).min);
  }
  const int active = profile.width / profile.ports;
  const double clocks = file.need("timing", "h-total").range(kTotal).min;
  TimingLimits& timing = profile.timing;
  timing.h_front = porch("h-front-porch", 0, clocks - active);
  timing.h_sync = porch("h-sync", 1, clocks - active);
  timing.v_front = porch("v-front-porch", 0, lines - profile.height);
  timing.v_sync = porch("v-sync", 1, lines - profile.height);
}

void read_timing(const KeyFile& file, Profile& profile) {
  TimingLimits& timing = profile.timing;
  const Range mhz = closed_range(file.need("timing", "clock-mhz"), {0.001, 1000});
  timing.clock_hz = {std::round(mhz.min * 1e6), std::round(mhz.typical * 1e6),
                     std::round(mhz.max * 1e6)};
  read_porches(file, profile);
  timing.h_total = total_range(file.need("timing", "h-total"),
                               profile.width / profile.ports + timing.h_front + timing.h_sync);
  if (const Entry* e = file.find("timing", "line-khz")) {
    const double typical = timing.clock_hz.typical / timing.h_total.typical;
    timing.line_hz = nominal(*e, e->range({0.001, 999}).times(1000), typical);
    if (timing.line_hz.min > timing.clock_hz.max / timing.h_total.min ||
        timing.line_hz.max < timing.clock_hz.min / timing.h_total.max) {
      throw e->error(cat("no clock and h-total within the limits give this; the typical ones give ",
                         typical / 1000, " kHz. Check that both are for one port."));
    }
  }
}

void read_overdrive(const KeyFile& file, const std::string& group, Band& band) {
  OverdriveTable table{};
  bool any = false;
  for (size_t row = 0; row < kTablePoints; ++row) {
    any = any || file.find(group, cat("overdrive-", row)) != nullptr;
  }
  if (!any) return;
  band.overdrive_measured = true;
  for (size_t row = 0; row < kTablePoints; ++row) {
    const Entry& entry = file.need(group, cat("overdrive-", row));
    const std::vector<double> levels = entry.numbers({0, 255}, kTablePoints);
    const double still = 255.0 * static_cast<double>(row) / 16;
    if (std::abs(levels[row] - still) > 1) {
      throw entry.error(cat("number ", row + 1, " is the step to the same level, so it must be ",
                            std::lround(still), "."));
    }
    std::copy(levels.begin(), levels.end(), table[row].begin());
    band.overdrive_measured = band.overdrive_measured && entry.mark.empty();
  }
  band.overdrive = table;
}

void read_bands(const KeyFile& file, Profile& profile) {
  for (const std::string& group : file.groups()) {
    if (!group.starts_with("band ")) continue;
    Band band;
    band.name = group.substr(5);
    const Entry& rate = file.need(group, "rate-hz");
    band.rate_hz = closed_range(rate, {1, 500});
    if (profile.bands.size() == 8) throw rate.error("a profile has at most 8 bands.");
    const Entry& total = file.need(group, "v-total");
    band.v_total =
        total_range(total, profile.height + profile.timing.v_front + profile.timing.v_sync);
    if (band.v_total.max * profile.timing.h_total.max * profile.ports > kMaxRasterPixels) {
      throw total.error("a refresh would have more than 64 million words. Lower the totals.");
    }
    const double typical =
        profile.timing.clock_hz.typical / profile.timing.h_total.typical / band.v_total.typical;
    band.rate_hz = nominal(rate, band.rate_hz, typical);
    if (const Entry* e = file.find(group, "odsel")) band.odsel = e->level();
    if (const Entry* e = file.find(group, "pwm-hz")) band.pwm_hz = e->range({1, 1e6});
    if (!profile.bands.empty() && band.odsel.has_value() != profile.bands[0].odsel.has_value()) {
      throw rate.error("give odsel in every band, or in none.");
    }
    read_overdrive(file, group, band);
    if (!band_is_reachable(profile, band)) {
      throw rate.error(
          cat("no clock and totals within the limits give this rate; the typical "
              "ones give ",
              typical, " Hz. Check clock-mhz, line-khz and h-total, which are per port."));
    }
    profile.bands.push_back(band);
  }
  if (profile.bands.empty()) static_cast<void>(file.need("band default", "rate-hz"));
  try {
    static_cast<void>(choose_mode(profile, 0));
  } catch (const Error&) {
    throw file.need("timing", "clock-mhz")
        .error(
            "no totals within the limits give any band's rate at the typical clock. Correct it.");
  }
}

void read_pins(const KeyFile& file, Profile& profile) {
  for (const auto& [key, pin] : {std::pair{"lvds-select-jeida", Signal::LvdsSelect},
                                 {"bit-select-10", Signal::BitSelect},
                                 {"opc-enable", Signal::OpcEnable},
                                 {"aging", Signal::Aging},
                                 {"no-signal-pattern", Signal::NoSignalPattern}}) {
    if (const Entry* e = file.find("pins", key)) profile.pin_on_level[pin] = e->level();
  }
}

void read_power(const KeyFile& file, PowerRules& power) {
  const auto key = [&](const char* name) { return file.find("power", name); };
  if (const Entry* e = key("rails")) {
    power.rails.clear();
    Entry rail = *e;
    for (const std::string& word : e->words()) {
      rail.value = word;
      const auto signal = rail.choice<Signal>(
          {{"vdd", Signal::Vdd}, {"vgl", Signal::Vgl}, {"vaa", Signal::Vaa}, {"vgh", Signal::Vgh}});
      if (holds(power.rails, signal)) throw e->error("name each rail once.");
      power.rails.push_back(signal);
    }
    if (power.rails.front() != Signal::Vdd) throw e->error("vdd must come first.");
  }
  if (const Entry* e = key("rail-gap-ms")) power.rail_gap = delay(*e);
  if (const Entry* e = key("vdd-rise-ms")) power.vdd_rise = delay(*e);
  if (const Entry* e = key("vdd-to-pins-ms")) power.vdd_to_pins = delay(*e);
  if (const Entry* e = key("vdd-to-data-ms")) power.vdd_to_data = delay_limits(*e);
  if (const Entry* e = key("data-to-backlight-ms")) power.data_to_backlight = delay(*e);
  if (const Entry* e = key("backlight-to-data-off-ms")) power.backlight_to_data_off = delay(*e);
  if (const Entry* e = key("data-off-to-vdd-off-ms")) power.data_off_to_vdd_off = delay_limits(*e);
  if (const Entry* e = key("off-time-ms")) power.off_time = delay(*e);
  if (const Entry* e = key("vdd-to-backlight-max-ms")) {
    power.vdd_to_backlight_max = delay(*e);
    if (delay(*e) <= power.vdd_to_data.min + power.data_to_backlight) {
      throw e->error("this must be more than vdd-to-data-ms and data-to-backlight-ms together.");
    }
  }
  const Micros rails = power.rail_gap * static_cast<int>(power.rails.size() - 1);
  const Micros up = power.vdd_to_data.max.value_or(Micros::max());
  if (rails >= std::min(up, power.data_off_to_vdd_off.max.value_or(up))) {
    throw key("rail-gap-ms")->error("the rails would take longer than the data may wait for VDD.");
  }
  if (power.vdd_to_pins >= up) {
    throw key("vdd-to-pins-ms")->error("this must be under the maximum of vdd-to-data-ms.");
  }
}

void read_backlight(const KeyFile& file, BacklightRules& light) {
  const auto key = [&](const char* name) { return file.find("backlight", name); };
  if (const Entry* e = key("driver")) {
    light.own_driver = e->choice<bool>({{"board", false}, {"panel", true}});
  }
  if (const Entry* e = key("duty-percent")) light.duty_percent = closed_range(*e, {0.01, 100});
  if (const Entry* e = key("watts")) light.watts = e->number({0, 999});
  if (const Entry* e = key("inverter-to-lamp-ms")) light.inverter_to_lamp = delay(*e);
  if (const Entry* e = key("lamp-off-time-ms")) light.lamp_off_time = delay(*e);
  if (const Entry* e = key("full-duty-ms")) light.full_duty_time = delay(*e);
  if (const Entry* e = key("status-restart-ms")) light.status_restart = delay_limits(*e);
  if (const Entry* e = key("analog-input")) light.analog_input = e->boolean();
  if (!file.has("deep-dimming")) return;
  const auto deep = [&](const char* name, Bounds bounds) {
    return file.need("deep-dimming", name).number(bounds);
  };
  light.deep_dimming = {deep("under-percent", {0, light.duty_percent.min}),
                        from_ms(1000 * deep("warm-up-s", {0, 86400})),
                        from_ms(1000 * deep("longest-s", {5, 86400})),
                        deep("recovery-factor", {0, 100})};
}

void check_lamp_delay(const KeyFile& file, const Profile& profile) {
  const PowerRules& power = profile.power;
  const Micros needed =
      power.vdd_to_data.min + profile.backlight.inverter_to_lamp.value_or(Micros(0));
  if (needed < power.vdd_to_backlight_max.value_or(Micros::max())) return;
  throw file.need("power", "vdd-to-backlight-max-ms")
      .error("this must be more than vdd-to-data-ms and inverter-to-lamp-ms together.");
}

void record_defaults(const KeyFile& file, Profile& profile) {
  const auto ms = [](Micros time) { return cat(static_cast<double>(time.count()) / 1000); };
  const auto limits = [&](const DelayLimits& delay) {
    return cat(ms(delay.min), " / ", delay.max ? ms(*delay.max) : "-");
  };
  const PowerRules& power = profile.power;
  assume(file, profile, "power", "vdd-rise-ms", ms(power.vdd_rise));
  assume(file, profile, "power", "vdd-to-data-ms", limits(power.vdd_to_data));
  assume(file, profile, "power", "data-to-backlight-ms", ms(power.data_to_backlight));
  assume(file, profile, "power", "backlight-to-data-off-ms", ms(power.backlight_to_data_off));
  assume(file, profile, "power", "data-off-to-vdd-off-ms", limits(power.data_off_to_vdd_off));
  assume(file, profile, "power", "off-time-ms", ms(power.off_time));
  const Range& duty = profile.backlight.duty_percent;
  assume(file, profile, "backlight", "duty-percent", cat(duty.min, " / ", duty.max));
  assume(file, profile, "optics", "gamma", cat(profile.optics.gamma));
}

void read_optics(const KeyFile& file, Optics& optics) {
  const auto key = [&](const char* name) { return file.find("optics", name); };
  if (const Entry* e = key("gamma")) optics.gamma = e->number({1, 4});
  if (const Entry* e = key("top-level")) optics.top_level = e->integer({961, 1023});
  if (const Entry* e = key("own-overdrive")) optics.own_overdrive = e->boolean();
  if (const Entry* e = key("grey-to-grey-ms")) optics.grey_to_grey_ms = e->number({0.1, 200});
  if (const Entry* e = key("grey-curve")) {
    optics.grey_curve = e->numbers({0, 100'000}, kTablePoints);
    for (size_t i = 1; i < kTablePoints; ++i) {
      if (optics.grey_curve[i] <= optics.grey_curve[i - 1]) {
        throw e->error("each luminance must be above the one before it.");
      }
    }
  }
  // These describe the panel to people; nothing is computed from them.
  for (const char* name : {"rise-ms", "fall-ms", "luminance-nits", "contrast"}) {
    if (const Entry* e = key(name))
      static_cast<void>(e->number({0, e->key.ends_with("-ms") ? 200 : 1e7}));
  }
  Chromaticities colours{};
  size_t found = 0;
  for (const char* name : {"red", "green", "blue", "white"}) {
    if (const Entry* e = key(name))
      std::ranges::copy(e->numbers({0, 1}, 2), colours[found++].begin());
  }
  if (found == colours.size()) optics.colours = colours;
}

}  // namespace

const KeyFile::Schema& profile_schema() {
  static const KeyFile::Schema keys = [] {
    std::vector<std::string> band{"rate-hz", "v-total", "odsel", "pwm-hz"};
    for (size_t row = 0; row < kTablePoints; ++row) band.push_back(cat("overdrive-", row));
    return KeyFile::Schema{
        {"panel", {"version", "description", "width", "height", "width-mm", "height-mm"}},
        {"link", {"type", "ports", "bits", "mappings", "sync", "hsync-active", "vsync-active"}},
        {"timing",
         {"clock-mhz", "h-total", "line-khz", "h-front-porch", "h-sync", "v-front-porch",
          "v-sync"}},
        {"band *", band},
        {"pins",
         {"lvds-select-jeida", "bit-select-10", "opc-enable", "aging", "no-signal-pattern"}},
        {"power",
         {"rails", "rail-gap-ms", "vdd-rise-ms", "vdd-to-pins-ms", "vdd-to-data-ms",
          "data-to-backlight-ms", "vdd-to-backlight-max-ms", "backlight-to-data-off-ms",
          "data-off-to-vdd-off-ms", "off-time-ms"}},
        {"backlight",
         {"driver", "duty-percent", "watts", "inverter-to-lamp-ms", "lamp-off-time-ms",
          "full-duty-ms", "status-restart-ms", "analog-input"}},
        {"deep-dimming", {"under-percent", "warm-up-s", "longest-s", "recovery-factor"}},
        {"optics",
         {"gamma", "grey-curve", "top-level", "own-overdrive", "grey-to-grey-ms", "rise-ms",
          "fall-ms", "luminance-nits", "contrast", "red", "green", "blue", "white"}},
        {"rsds",
         {"sth", "tp1", "ckv", "oe", "stv", "pol-toggle", "oe-active", "min-tp1-clocks",
          "min-data-to-tp1-clocks", "min-tp1-to-sth-clocks", "min-pol-setup-us", "min-pol-hold-us",
          "min-ckv-pulse-us", "min-oe-us", "min-stv-setup-us", "min-stv-hold-us"}},
    };
  }();
  return keys;
}

Profile parse_profile(std::string_view bytes, const std::string& file) {
  const KeyFile keys(bytes, file, profile_schema(), kVersion);
  Profile profile;
  profile.name = std::filesystem::path(file).stem();
  for (const Entry& entry : keys.entries()) {
    profile.stated.push_back({entry.group, entry.key, entry.value, entry.mark, entry.line});
  }
  read_panel(keys, profile);
  read_link(keys, profile);
  read_timing(keys, profile);
  read_bands(keys, profile);
  if (profile.rsds) check_rsds(keys, profile, *profile.rsds);
  read_pins(keys, profile);
  read_power(keys, profile.power);
  read_backlight(keys, profile.backlight);
  check_lamp_delay(keys, profile);
  read_optics(keys, profile.optics);
  record_defaults(keys, profile);
  return profile;
}

}  // namespace lvds
