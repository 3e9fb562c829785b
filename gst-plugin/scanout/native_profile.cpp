#include "scanout/native_profile.h"

#include "wire/driver_timing.h"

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
