// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/mode_chooser.h"

#include <cmath>

#include "ext/log.h"
#include "panel/findings.h"
#include "panel/mode_choice.h"
#include "wire/driver_timing.h"

namespace lvds {
namespace {

bool same_rate(double a, double b) { return std::abs(a / b - 1) < 400e-6; }
bool within_50_ppm(double a, double b) { return std::abs(a - b) <= 50e-6 * b; }

bool has_mode_at(const Profile& profile, int64_t clock_hz) {
  try {
    static_cast<void>(choose_mode(profile, 0, {clock_hz}));
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

ModeChooser::ModeChooser(const OpenPanel& panel, Warn warn)
    : panel_(panel), warn_(std::move(warn)) {
  const Fraction& rate = panel.settings.refresh_rate;
  const double asked = static_cast<double>(rate.numerator) / rate.denominator;
  pinned_hz_ = panel.board.refresh_hz.value_or(asked);
  if (asked > 0 && !same_rate(asked, pinned_hz_)) {
    throw settings_error(panel.board.file, " pins the refresh rate at ", pinned_hz_,
                         " Hz. Set refresh-rate to that, or to 0/1.");
  }
  for (const std::string& warning : panel.profile.warnings) warn_(warning);
  if (panel.profile.has_limits()) {
    static_cast<void>(ideal(0));
  } else if (pinned_hz_ > 0) {
    static_cast<void>(among_own_modes(0));
  }
}

// A passed test commit does not show that an SoC can make a clock. Its connector's modes do.
ClockChoice ModeChooser::clock_choice() const {
  const Board& board = panel_.board;
  const Profile& profile = panel_.profile;
  if (board.clock_hz || panel_.device->traits().takes_raster) return {board.clock_hz};
  if (board.clock_moves) return {.may_move = true};
  for (const ext::Timing& timing : panel_.device->native().timings) {
    const int64_t clock_hz = timing.clock_hz / profile.ports;
    if (timing.width == profile.width && timing.height == profile.height &&
        has_mode_at(profile, clock_hz))
      return {clock_hz};
  }
  return {};
}

Mode ModeChooser::ideal(double fps) const {
  const ClockChoice clock = clock_choice();
  return pinned_hz_ > 0 ? mode_at_rate(panel_.profile, pinned_hz_, clock)
                        : choose_mode(panel_.profile, fps, clock);
}

DeviceMode ModeChooser::among_own_modes(double fps) const {
  const Profile& profile = panel_.profile;
  const std::string& device = panel_.device->traits().name;
  std::vector<Mode> modes;
  std::vector<ext::Timing> timings;
  std::vector<std::string> all;
  const ext::Native native = panel_.device->native();
  for (const ext::Timing& timing : native.timings) {
    const Mode mode = mode_of(profile, timing);
    all.push_back(cat(timing.width, "x", timing.height, " at ", mode.text()));
    if (timing.width != profile.width || timing.height != profile.height) continue;
    if (!profile.has_limits() && pinned_hz_ > 0 && !same_rate(mode.refresh_hz(), pinned_hz_))
      continue;
    modes.push_back(mode);
    timings.push_back(timing);
  }
  // Only a profile's limits can tell which of these the panel takes.
  for (const ext::Timing& timing : native.presets) {
    if (!profile.has_limits() || timing.width != profile.width || timing.height != profile.height ||
        !check_mode(profile, mode_of(profile, timing)).empty())
      continue;
    modes.push_back(mode_of(profile, timing));
    timings.push_back(timing);
  }
  if (modes.empty()) {
    throw settings_error(device, " takes no mode of ", profile.width, "x", profile.height,
                         pinned_hz_ > 0 ? cat(" at ", pinned_hz_, " Hz") : "", ". It has ",
                         join(all), ". Check panel and refresh-rate, or use panel=auto.");
  }
  const Mode best = best_of(profile, modes, pinned_hz_ > 0 ? pinned_hz_ : fps);
  return {best, timings[std::find(modes.begin(), modes.end(), best) - modes.begin()]};
}

DeviceMode ModeChooser::use_own_mode(double fps) const {
  const DeviceMode own = among_own_modes(fps);
  if (own != last_) panel_.device->use_own_timing(own.timing);
  return own;
}

// The mode that a console or another program has left, if the sink could play in it.
std::optional<DeviceMode> ModeChooser::running() const {
  const Profile& profile = panel_.profile;
  const std::optional<ext::Timing> timing = panel_.device->native().running;
  if (!timing || timing->width != profile.width || timing->height != profile.height) return {};
  const Mode mode = mode_of(profile, *timing);
  const bool is_pinned_elsewhere = (pinned_hz_ > 0 && !same_rate(mode.refresh_hz(), pinned_hz_)) ||
                                   panel_.board.clock_hz.value_or(mode.clock_hz) != mode.clock_hz;
  if (is_pinned_elsewhere || !check_mode(profile, mode).empty()) return {};
  return DeviceMode{mode, *timing};
}

// Whether a change of mode would cost more than it is worth: a power cycle, or a dark lamp or a
// stopped link within a video or between two that are meant to follow each other.
bool ModeChooser::is_final(bool in_mid_stream) const {
  const ext::Traits& traits = panel_.device->traits();
  return traits.timing_is_final || panel_.kernel_switches() ||
         (traits.host.real && panel_.settings.lingers) ||
         (in_mid_stream && (traits.host.real || traits.kind == ext::DeviceKind::Fbdev));
}

DeviceMode ModeChooser::choose(double fps, bool in_mid_stream, bool for_picture) {
  if (!in_use_ && !within_50_ppm(fps, last_fps_)) last_.reset();
  in_use_ = in_use_ || for_picture;
  if (distrusted_ && !std::exchange(fell_back_, true) && last_) {
    try {
      const DeviceMode own = use_own_mode(fps);
      if (check_mode(panel_.profile, own.mode).empty()) last_ = own;
    } catch (const Error&) {
      return *last_;  // it has none of this size
    }
  }
  const bool is_new_video = std::exchange(in_mid_stream_, in_mid_stream) && !in_mid_stream;
  if (last_ && within_50_ppm(fps, last_fps_) && !is_new_video) return *last_;
  last_fps_ = fps;
  if (last_ && (fell_back_ || is_final(in_mid_stream))) {
    LVDS_LOG(Negotiation, Info, "the mode stays for ", fps,
             " pictures a second, as this device cannot change it unseen");
    return *last_;
  }
  const DeviceMode best = best_for(fps);
  const double rate = best.mode.refresh_hz();
  LVDS_LOG(Negotiation, Info, "the best mode for ", fps, " pictures a second is ",
           best.mode.text());
  if (last_) {
    const double now = last_->mode.refresh_hz();
    const bool still_even = fps > 0 && cadence_breaks(now, fps) == 0 && same_rate(now, rate);
    return still_even || within_50_ppm(now, rate) ? *last_ : last_.emplace(best);
  }
  const std::optional<DeviceMode> found = panel_.kernel_switches() ? running() : std::nullopt;
  const bool will_do = found && (fps <= 0 || panel_.lamp_is_out_of_reach() ||
                                 cadence_cost(found->mode.refresh_hz(), fps) <=
                                     cadence_cost(rate, fps) + kPulldownCost);
  if (will_do) LVDS_LOG(Negotiation, Info, "keeping the running mode, to spare a power cycle");
  return last_.emplace(will_do ? *found : best);
}

void ModeChooser::report_period(const Mode& mode, double period_ns) {
  Mode real = mode;
  real.clock_hz = std::llround(static_cast<double>(mode.clock_hz) * mode.period_ns() / period_ns);
  const std::vector<Violation> broken = check_mode(panel_.profile, real);
  warn_(
      cat(panel_.device->traits().name, " was given ", mode.text(), ", and its flips come at ",
          real.text(),
          broken.empty()
              ? "."
              : ". That is outside the limits of the panel: " + describe(broken) +
                    ". The sink falls back on the connector's own mode, where that is inside them.",
          " Set clock-mhz in the board file to a clock that the SoC can make."));
  if (!broken.empty()) distrusted_ = true;
}

DeviceMode ModeChooser::best_for(double fps) const {
  ext::Device& device = *panel_.device;
  if (!panel_.profile.has_limits()) return use_own_mode(fps);

  const Mode mode = ideal(fps);
  const DeviceMode wanted{mode, timing_of(panel_.profile, mode)};
  // In a raster the totals are the sink's own, and the driver only moves bytes.
  if (wanted == last_ || panel_.link.framing == Framing::Raster ||
      device.try_timing(wanted.timing)) {
    return wanted;
  }
  const DeviceMode own = use_own_mode(fps);
  // With panel=auto the user has asked for nothing but the driver's own mode.
  if (own != last_ && panel_.settings.panel != "auto") {
    const auto broken =
        own.timing.clock_hz == 0 ? std::vector<Violation>{} : check_mode(panel_.profile, own.mode);
    warn_(
        cat(device.traits().name, " does not take ", mode.text(), ", so it runs at its own ",
            own.mode.text(),
            broken.empty() ? "" : ". That is outside the limits of the panel: " + describe(broken),
            ". To change it, give the driver the output of `lvds-panel export`."));
  }
  return own;
}

}  // namespace lvds
