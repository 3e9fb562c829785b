// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads [timing] and the bands, and works out what the datasheet leaves to be derived.
#include <algorithm>
#include <cmath>

#include "panel/mode_choice.h"
#include "panel/profile_reader.h"

namespace lvds {
namespace {

constexpr double kMaxRasterPixels = 64e6;
// How far a datasheet's round figure, such as 60 Hz, may be from what its clock and totals give.
constexpr double kRounding = 0.02;
// With no stated rate, the clock and totals alone would allow rates at which a panel flickers.
constexpr double kUnstatedRateSpan = 0.25;

Range whole_range(const Entry& entry, Bounds bounds) {
  Range range = entry.closed_range(bounds);
  if (range.min != std::floor(range.min) || range.max != std::floor(range.max)) {
    throw entry.error("give whole numbers.");
  }
  range.typical = std::round(range.typical);
  return range;
}

void derive(Profile& profile, const std::string& group, const std::string& key, const Range& range,
            const char* mark = "derived") {
  profile.stated.push_back({group, key, range.figures(), mark});
}

// Reads the porches and the sync of one axis, whose keys start with `letter`.
class PorchReader {
 public:
  // `total` is empty where the profile leaves it to the porches.
  PorchReader(const KeyFile& file, Profile& profile, char letter, int active,
              std::optional<Range> total)
      : file_(file), profile_(profile), letter_(letter), active_(active), total_(total) {}

  PorchLimits read() {
    std::optional<Range> front = stated("front-porch", 0);
    std::optional<Range> sync = stated("sync", 1);
    std::optional<Range> back = stated("back-porch", 0);
    std::optional<Range> both = stated("sync-and-back-porch", 1);
    if (both && back) throw entry("back-porch").error("the key with the sync has it. Remove one.");
    if (!total_ && !(front && (both || (sync && back)))) {
      static_cast<void>(
          file_.need(letter_ == 'h' ? "timing" : band_groups(file_).front(), key("total")));
    }
    if (total_ && front && back) {
      // Many datasheets count the sync into the back porch, and only their sum shows it.
      const double rest = blanking() - front->typical - back->typical;
      if (rest == 0) both = back;
      if (rest > 0 && !sync)
        derive(profile_, "timing", key("sync"), sync.emplace(Range::exactly(rest)));
    }
    const bool front_stated = front.has_value();
    if (!front && !back && !both) front = assumed("front-porch", quarter());
    if (!sync) {
      const double room = both ? std::floor(both->min / 4) : quarter();
      sync = assumed("sync", std::max(1.0, room));
    }
    if (both) {
      const double width = std::min(sync->typical, both->min);
      if (width < sync->min)
        throw entry("sync").error("it is longer than it and the back porch together.");
      sync = Range::exactly(width);
      back = {both->min - width, both->typical - width, both->max - width};
      derive(profile_, "timing", key("back-porch"), *back);
    }
    PorchLimits limits{front.value_or(Range{}), *sync, back.value_or(Range{})};
    if (total_ && back) free_front(limits, front_stated);
    if (total_ && !back) make_room(limits);
    return limits;
  }

 private:
  [[nodiscard]] std::string key(const char* name) const { return cat(letter_, '-', name); }
  [[nodiscard]] const Entry& entry(const char* name) const {
    return file_.need("timing", key(name));
  }
  [[nodiscard]] double blanking() const { return total_.value_or(Range{}).typical - active_; }
  [[nodiscard]] double shortest() const { return total_.value_or(Range{}).min - active_; }
  // Most datasheets give only totals. The front porch and the sync then take this much each.
  [[nodiscard]] double quarter() const { return std::max(0.0, std::floor(shortest() / 4)); }

  [[nodiscard]] std::optional<Range> stated(const char* name, double least) const {
    const Entry* found = file_.find("timing", key(name));
    if (found == nullptr) return {};
    return whole_range(*found, {least, kPorchBounds.max});
  }

  Range assumed(const char* name, double value) {
    derive(profile_, "timing", key(name), Range::exactly(value), "assumed");
    return Range::exactly(value);
  }

  // The picture's place follows the sync and the back porch, so the front porch takes the slack.
  void free_front(PorchLimits& limits, bool front_stated) {
    const double rest = blanking() - limits.sync.typical - limits.back.typical;
    const bool rigid = limits.front.is_exact() && limits.sync.is_exact() && limits.back.is_exact();
    if (front_stated && !(rigid && rest == limits.front.typical)) return;
    limits.front = {0, std::max(0.0, rest), kUnlimited};
    if (!front_stated)
      derive(profile_, "timing", key("front-porch"), Range::exactly(limits.front.typical));
  }

  // A front porch that does not fit the shortest total can only be the typical one.
  void make_room(PorchLimits& limits) const {
    const double rest = blanking() - limits.front.typical - limits.sync.typical;
    if (!limits.front.is_exact() || rest < 0 || limits.front.min + limits.sync.min <= shortest())
      return;
    limits.front.min = 0;
    limits.back.min = limits.back.typical = std::min(quarter(), rest);
  }

  const KeyFile& file_;
  Profile& profile_;
  char letter_;
  int active_;
  std::optional<Range> total_;
};

// The totals that both the key, if it is there, and the porches allow.
Range read_total(const KeyFile& file, Profile& profile, const std::string& group,
                 const std::string& key, int active, const PorchLimits& porches) {
  const Range sum{active + porches.front.min + porches.sync.min + porches.back.min,
                  active + porches.front.typical + porches.sync.typical + porches.back.typical,
                  active + porches.front.max + porches.sync.max + porches.back.max};
  const Entry* entry = file.find(group, key);
  if (entry == nullptr && sum.max <= kTotalBounds.max) {
    derive(profile, group, key, sum);
    return sum;
  }
  const Entry& total = file.need(group, key);
  const Range given = whole_range(total, kTotalBounds);
  Range range{std::max(given.min, sum.min), given.typical, std::min(given.max, sum.max)};
  if (range.min > range.max ||
      (total.figures(kTotalBounds).typical && !sum.contains(given.typical))) {
    throw total.error(cat("the picture, the porches and the sync make a total of ", sum.text(),
                          ". Correct this or them; horizontal figures are for one port."));
  }
  range.typical = std::clamp(range.typical, range.min, range.max);
  if (range.min != given.min || range.max != given.max) derive(profile, group, key, range);
  return range;
}

// Of every group that has `key`: the least and the greatest, and the first one's typical figure.
std::optional<Range> stated_totals(const KeyFile& file, const char* key) {
  std::optional<Range> all;
  for (const Entry& entry : file.entries()) {
    if (entry.key != key) continue;
    const Range range = whole_range(entry, kTotalBounds);
    all = all ? Range{std::min(all->min, range.min), all->typical, std::max(all->max, range.max)}
              : range;
  }
  return all;
}

// A nominal rate stands for the exact one, if that is near enough.
Range including(const Range& range, double exact) {
  if (std::abs(exact / range.typical - 1) > kRounding) return range;
  return {std::min(range.min, exact), range.typical, std::max(range.max, exact)};
}

void read_line_rate(const Entry& entry, TimingLimits& timing) {
  constexpr Bounds kKhz{0.001, 999};
  const double typical = timing.clock_hz.typical / timing.h_total.typical;
  const double fastest = timing.clock_hz.max / timing.h_total.min;
  const Figures given = entry.figures(kKhz);
  timing.line_hz = entry.range(kKhz).times(1000);
  if (given.single || (given.is_nominal() && timing.line_hz.min > fastest)) {
    timing.line_hz = including(timing.line_hz, typical);
  }
  if (timing.line_hz.min > fastest ||
      timing.line_hz.max < timing.clock_hz.min / timing.h_total.max) {
    throw entry.error(
        cat("no clock and h-total within the limits give this; the typical ones give ",
            typical / 1000, " kHz. Check that both are for one port."));
  }
}

// Datasheets of panels with several ports often give the clock and the line of all together.
void warn_of_whole_line(const KeyFile& file, Profile& profile) {
  constexpr int kNarrowestPanel = 640;
  const Entry* total = file.find("timing", "h-total");
  const double typical = profile.timing.h_total.typical;
  if (total == nullptr || profile.ports == 1 || profile.width < kNarrowestPanel ||
      typical <= profile.width)
    return;
  const std::string cause = cat(
      typical, " is over ", profile.ports == 2 ? "twice" : "4 times", " the ",
      profile.width / profile.ports,
      " active clocks of a port. If it and clock-mhz are those of all ports, write ",
      typical / profile.ports, " and ", profile.timing.clock_hz.typical / 1e6 / profile.ports, ".");
  profile.warnings.emplace_back(total->error(cause).what());
}

std::optional<Mode> default_mode(const Profile& profile) {
  try {
    return choose_mode(profile, 0);
  } catch (const Error&) {
    return {};
  }
}

// Where no mode has a band's nominal rate, it stands for the nearest that the typical clock gives.
void reach_nominal_rate(const KeyFile& file, const Profile& profile, Band& band) {
  const Entry* rate = file.find("band " + band.name, "rate-hz");
  if (rate == nullptr || !rate->figures(kRateBounds).is_nominal()) return;
  const double hz = band.rate_hz.typical;
  Profile wider = profile;
  wider.bands = {band};
  wider.bands[0].rate_hz = {hz * (1 - kRounding), hz, hz * (1 + kRounding)};
  if (const auto mode = default_mode(wider))
    band.rate_hz = including(band.rate_hz, mode->refresh_hz());
}

Band read_band(const KeyFile& file, Profile& profile, const std::string& group) {
  const TimingLimits& timing = profile.timing;
  const Entry* rate = file.find(group, "rate-hz");
  if (rate == nullptr && file.has(group)) static_cast<void>(file.need(group, "v-total"));
  const Entry* total = file.find(group, "v-total");
  const Entry& clock = file.need("timing", "clock-mhz");
  const Entry& blamed = rate != nullptr ? *rate : total != nullptr ? *total : clock;
  if (profile.bands.size() == 8) throw blamed.error("a profile has at most 8 bands.");

  Band band;
  band.name = group.substr(5);
  band.v_total = read_total(file, profile, group, "v-total", profile.height, timing.v_porches);
  if (band.v_total.max * timing.h_total.max * profile.ports > kMaxRasterPixels) {
    throw(total != nullptr ? *total : blamed)
        .error("a refresh would have more than 64 million words. Lower the totals.");
  }
  const double typical = timing.clock_hz.typical / timing.h_total.typical / band.v_total.typical;
  if (rate != nullptr) {
    band.rate_hz = rate->closed_range(kRateBounds);
    if (rate->figures(kRateBounds).is_nominal()) band.rate_hz = including(band.rate_hz, typical);
  } else if (typical >= kRateBounds.min && typical <= kRateBounds.max) {
    band.rate_hz = {std::max(timing.clock_hz.min / timing.h_total.max / band.v_total.max,
                             typical * (1 - kUnstatedRateSpan)),
                    typical,
                    std::min(timing.clock_hz.max / timing.h_total.min / band.v_total.min,
                             typical * (1 + kUnstatedRateSpan))};
    derive(profile, group, "rate-hz", band.rate_hz,
           band.rate_hz.is_exact() ? "derived" : "assumed");
  } else {
    throw clock.error(
        cat("with the totals it gives ", typical, " refreshes a second. Correct one."));
  }
  if (!band_is_reachable(profile, band)) reach_nominal_rate(file, profile, band);
  if (!band_is_reachable(profile, band)) {
    throw blamed.error(cat(
        "no clock and totals within the limits give this rate; the typical ones give ", typical,
        " Hz. Check clock-mhz, line-khz and h-total, which are per port, or leave rate-hz out."));
  }
  return band;
}

}  // namespace

std::vector<std::string> band_groups(const KeyFile& file) {
  std::vector<std::string> groups = file.groups();
  std::erase_if(groups, [](const std::string& group) { return !group.starts_with("band "); });
  if (groups.empty()) groups.emplace_back("band default");
  return groups;
}

void read_timing(const KeyFile& file, Profile& profile) {
  TimingLimits& timing = profile.timing;
  const Entry& clock = file.need("timing", "clock-mhz");
  const Range mhz = clock.closed_range({0.001, 1000});
  timing.clock_hz = {std::round(mhz.min * 1e6), std::round(mhz.typical * 1e6),
                     std::round(mhz.max * 1e6)};
  const int active = profile.width / profile.ports;
  timing.h_porches = PorchReader(file, profile, 'h', active, stated_totals(file, "h-total")).read();
  timing.v_porches =
      PorchReader(file, profile, 'v', profile.height, stated_totals(file, "v-total")).read();
  timing.h_total = read_total(file, profile, "timing", "h-total", active, timing.h_porches);
  if (const Entry* e = file.find("timing", "line-khz")) read_line_rate(*e, timing);
  warn_of_whole_line(file, profile);

  for (const std::string& group : band_groups(file)) {
    profile.bands.push_back(read_band(file, profile, group));
  }
  if (default_mode(profile)) return;
  for (Band& band : profile.bands) reach_nominal_rate(file, profile, band);
  if (default_mode(profile)) return;
  throw clock.error(
      "no totals within the limits give any band's rate at the typical clock. Correct it, or the "
      "band's rate-hz.");
}

}  // namespace lvds
