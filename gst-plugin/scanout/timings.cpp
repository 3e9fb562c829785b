#include "scanout/timings.h"

#include <cmath>

namespace lvds {
namespace {

// Drivers pass on what the EDID says, which is often only a shape, such as 160 x 90 mm.
bool has_real_size(const ext::Native& native) {
  for (const double unit : {1.0, 10.0, 100.0}) {
    if (native.width_mm == 16 * unit &&
        (native.height_mm == 9 * unit || native.height_mm == 10 * unit))
      return false;
  }
  const double pitch_mm = native.width_mm / native.timings[0].width;
  return pitch_mm > 0.03 && pitch_mm < 3;
}

}  // namespace

ext::Timing timing_of(const Profile& profile, const Mode& mode) {
  const int ports = profile.ports;
  return {mode.clock_hz * ports, mode.h.active * ports, mode.h.front * ports, mode.h.sync * ports,
          mode.h.back * ports,   mode.v.active,         mode.v.front,         mode.v.sync,
          mode.v.back,           profile.hsync_high,    profile.vsync_high};
}

Mode mode_of(const Profile& profile, const ext::Timing& timing) {
  const int ports = profile.ports;
  const int line = timing.width + timing.h_front + timing.h_sync + timing.h_back;
  Mode mode{timing.clock_hz / ports,
            {timing.width / ports, timing.h_front / ports, timing.h_sync / ports, 0},
            {timing.height, timing.v_front, timing.v_sync, timing.v_back}};
  mode.h.back = line / ports - mode.h.total();
  if (mode.clock_hz == 0) {  // the driver does not say, so the panel's nominal rate is assumed
    mode.clock_hz =
        std::llround(profile.bands[0].rate_hz.typical * mode.h.total() * mode.v.total());
  }
  mode.band = band_of(profile, mode);
  return mode;
}

Profile native_profile(const ext::Native& native, const std::string& device) {
  if (native.timings.empty() || native.timings[0].width < 1 || native.timings[0].height < 1 ||
      std::max(native.timings[0].width, native.timings[0].height) > kMaxPanelSide) {
    throw settings_error(device, " does not say what panel it has. Set panel to a profile's name.");
  }
  Profile profile;
  profile.name = "the panel of " + device;
  profile.width = native.timings[0].width;
  profile.height = native.timings[0].height;
  if (has_real_size(native)) {
    profile.width_mm = native.width_mm;
    profile.height_mm = native.height_mm;
  }
  profile.depths = {6, 8, 10};
  profile.mappings = {Mapping::Vesa, Mapping::Jeida};
  profile.bands = {{.name = "device", .rate_hz = {0, 60, kUnlimited}}};
  const Mode preferred = mode_of(profile, native.timings[0]);
  profile.bands[0].rate_hz.typical = preferred.refresh_hz();
  profile.bands[0].v_total.typical = preferred.v.total();
  profile.timing.h_total.typical = preferred.h.total();
  return profile;
}

}  // namespace lvds
