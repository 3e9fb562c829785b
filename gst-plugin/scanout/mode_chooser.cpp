#include "scanout/mode_chooser.h"

#include <cmath>

#include "panel/findings.h"
#include "panel/mode_choice.h"
#include "wire/driver_timing.h"

namespace lvds {
namespace {

bool same_rate(double a, double b) { return std::abs(a / b - 1) < 400e-6; }

}  // namespace

ModeChooser::ModeChooser(const Connection& connection, Warn warn)
    : connection_(connection), warn_(std::move(warn)) {
  const Fraction& rate = connection.settings.refresh_rate;
  const double asked = static_cast<double>(rate.numerator) / rate.denominator;
  pinned_hz_ = connection.board.refresh_hz.value_or(asked);
  if (asked > 0 && !same_rate(asked, pinned_hz_)) {
    throw settings_error(connection.board.file, " pins the refresh rate at ", pinned_hz_,
                         " Hz. Set refresh-rate to that, or to 0/1.");
  }
  for (const std::string& warning : connection.profile.warnings) warn_(warning);
  if (connection.profile.has_limits()) {
    static_cast<void>(ideal(0));
  } else if (pinned_hz_ > 0) {
    static_cast<void>(among_own_modes(0));
  }
}

Mode ModeChooser::ideal(double fps) const {
  const ClockChoice clock{connection_.board.clock_hz, connection_.device->traits().clock_moves};
  return pinned_hz_ > 0 ? mode_at_rate(connection_.profile, pinned_hz_, clock)
                        : choose_mode(connection_.profile, fps, clock);
}

DeviceMode ModeChooser::among_own_modes(double fps) const {
  const Profile& profile = connection_.profile;
  const std::string& device = connection_.device->traits().name;
  std::vector<Mode> modes;
  std::vector<ext::Timing> timings;
  std::vector<std::string> all;
  const ext::Native native = connection_.device->native();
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
  if (own != last_) connection_.device->use_own_timing(own.timing);
  return own;
}

DeviceMode ModeChooser::choose(double fps) {
  ext::Device& device = *connection_.device;
  if (last_ && (fps == last_fps_ || device.traits().timing_is_final)) return *last_;
  last_fps_ = fps;
  if (!connection_.profile.has_limits()) return last_.emplace(use_own_mode(fps));

  const Mode mode = ideal(fps);
  const DeviceMode wanted{mode, timing_of(connection_.profile, mode)};
  // In a raster the totals are the sink's own, and the driver only moves bytes.
  if (wanted == last_ || connection_.link.framing == Framing::Raster ||
      device.try_timing(wanted.timing)) {
    return last_.emplace(wanted);
  }
  const DeviceMode own = use_own_mode(fps);
  // With panel=auto the user has asked for nothing but the driver's own mode.
  if (own != last_ && connection_.settings.panel != "auto") {
    const auto broken = own.timing.clock_hz == 0 ? std::vector<Violation>{}
                                                 : check_mode(connection_.profile, own.mode);
    warn_(
        cat(device.traits().name, " does not take ", mode.text(), ", so it runs at its own ",
            own.mode.text(),
            broken.empty() ? "" : ". That is outside the limits of the panel: " + describe(broken),
            ". To change it, give the driver the output of `lvds-panel export`."));
  }
  return last_.emplace(own);
}

}  // namespace lvds
