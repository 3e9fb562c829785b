// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns a profile's text into a Profile, and refuses one whose limits contradict each other.
#include "panel/profile_reader.h"

#include <glib.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "panel/text_file.h"

namespace lvds {
namespace {

constexpr int kVersion = 1;
constexpr Bounds kDelayMs{0, 60'000};

Micros from_ms(double ms) { return Micros(std::llround(ms * 1000)); }

// The least that a row allows. One figure is a minimum: no program can keep a delay exactly.
Micros delay(const Entry& entry) {
  const Figures given = entry.figures(kDelayMs);
  return from_ms(given.min.value_or(given.typical.value_or(0)));
}

// The most that a row allows.
Micros longest(const Entry& entry) {
  const Figures given = entry.figures(kDelayMs);
  const std::optional<double> most = given.max ? given.max : given.typical;
  if (!most) throw entry.error("this key is a maximum, and the row has none. Give it.");
  return from_ms(*most);
}

DelayLimits delay_limits(const Entry& entry) {
  if (!entry.figures(kDelayMs).max) return {delay(entry), {}};
  if (longest(entry) - delay(entry) < from_ms(5)) {
    throw entry.error("leave at least 5 ms between the limits.");
  }
  return {delay(entry), longest(entry)};
}

// The typical figure of a row, or else the one that it has.
double typical(const Entry& entry, Bounds bounds) {
  const Figures given = entry.figures(bounds);
  return given.typical || given.min ? entry.range(bounds).typical : given.max.value_or(0);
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
  for (auto [key, size] :
       {std::pair{"width-mm", &profile.width_mm}, {"height-mm", &profile.height_mm}}) {
    const Entry* e = file.find("panel", key);
    if (e == nullptr) continue;
    *size = e->number({0, 10'000});
    profile.size_assumed = profile.size_assumed || !e->mark.empty();
  }
}

// Bits of a colour, from those or from the bits of a pixel.
std::vector<int> read_depths(const Entry& entry) {
  Entry numbers = entry;
  numbers.value = lower(entry.value);
  for (const char* filler : {"-bit", "bits", "bit", "/"}) replace_all(numbers.value, filler, " ");
  std::vector<int> depths;
  for (const std::string& word : numbers.words()) {
    const double bits = g_ascii_strtod(word.c_str(), nullptr);
    const double depth = bits > 10 ? bits / 3 : bits;
    if (word.find_first_not_of("0123456789.+") != word.npos ||
        !holds(std::array{6, 8, 10}, depth)) {
      throw entry.error("give one or more of 6, 8 and 10.");
    }
    depths.push_back(static_cast<int>(depth));
  }
  return depths;
}

void read_mappings(const KeyFile& file, Profile& profile) {
  // At 6 bits the two are the same.
  if (profile.depths == std::vector{6} && file.find("link", "mappings") == nullptr) {
    profile.mappings = {Mapping::Vesa, Mapping::Jeida};
    return;
  }
  Entry mapping = file.need("link", "mappings");
  for (const std::string& word : mapping.words()) {
    mapping.value = word;
    profile.mappings.push_back(mapping.choice<Mapping>({{"vesa", Mapping::Vesa},
                                                        {"jeida", Mapping::Jeida},
                                                        {"spwg", Mapping::Vesa},
                                                        {"ns", Mapping::Vesa}}));
  }
}

void read_link(const KeyFile& file, Profile& profile) {
  if (const Entry* e = file.find("link", "ports")) {
    profile.ports =
        e->choice<int>({{"1", 1}, {"2", 2}, {"4", 4}, {"single", 1}, {"dual", 2}, {"quad", 4}});
    if (profile.width % profile.ports != 0) throw e->error("the width must be a multiple of this.");
  }
  profile.depths = read_depths(file.need("link", "bits"));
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
  read_mappings(file, profile);
  if (const Entry* e = file.find("link", "sync")) {
    profile.sync = e->choice<SyncUse>(
        {{"pulse", SyncUse::Pulse}, {"ignored", SyncUse::Ignored}, {"low", SyncUse::Low}});
  }
  if (const Entry* e = file.find("link", "hsync-active")) profile.hsync_high = e->level();
  if (const Entry* e = file.find("link", "vsync-active")) profile.vsync_high = e->level();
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

void read_band_settings(const KeyFile& file, Profile& profile) {
  for (Band& band : profile.bands) {
    const std::string group = "band " + band.name;
    if (const Entry* e = file.find(group, "odsel")) band.odsel = e->level();
    if (const Entry* e = file.find(group, "pwm-hz")) band.pwm_hz = e->range({1, 1e6});
    if (band.odsel.has_value() != profile.bands[0].odsel.has_value()) {
      throw file.need(band.odsel ? group : "band " + profile.bands[0].name, "odsel")
          .error("give odsel in every band, or in none.");
    }
    read_overdrive(file, group, band);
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
  if (const Entry* e = key("vdd-rise-ms")) power.vdd_rise = longest(*e);
  if (const Entry* e = key("vdd-to-pins-ms")) power.vdd_to_pins = delay(*e);
  if (const Entry* e = key("vdd-to-data-ms")) power.vdd_to_data = delay_limits(*e);
  if (const Entry* e = key("data-to-backlight-ms")) power.data_to_backlight = delay(*e);
  if (const Entry* e = key("backlight-to-data-off-ms")) power.backlight_to_data_off = delay(*e);
  if (const Entry* e = key("data-off-to-vdd-off-ms")) power.data_off_to_vdd_off = delay_limits(*e);
  if (const Entry* e = key("off-time-ms")) power.off_time = delay(*e);
  if (const Entry* e = key("vdd-to-backlight-max-ms")) {
    power.vdd_to_backlight_max = longest(*e);
    if (longest(*e) <= power.vdd_to_data.min + power.data_to_backlight) {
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
  if (const Entry* e = key("duty-percent")) light.duty_percent = e->closed_range({0.01, 100});
  if (const Entry* e = key("watts")) light.watts = typical(*e, {0, 999});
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
  if (const Entry* e = key("gamma")) optics.gamma = typical(*e, {1, 4});
  if (const Entry* e = key("top-level")) optics.top_level = e->integer({961, 1023});
  if (const Entry* e = key("own-overdrive")) optics.own_overdrive = e->boolean();
  if (const Entry* e = key("grey-to-grey-ms")) optics.grey_to_grey_ms = typical(*e, {0.1, 200});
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
      static_cast<void>(e->figures({0, e->key.ends_with("-ms") ? 200 : 1e7}));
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
         {"clock-mhz", "h-total", "line-khz", "h-front-porch", "h-sync", "h-back-porch",
          "h-sync-and-back-porch", "v-front-porch", "v-sync", "v-back-porch",
          "v-sync-and-back-porch"}},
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
        {"notes",
         {"supply", "pins", "gamma", "link", "spread-spectrum", "backlight", "opc", "cold"}},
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
  read_band_settings(keys, profile);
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
