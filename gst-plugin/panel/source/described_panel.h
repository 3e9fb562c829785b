// SPDX-License-Identifier: LGPL-2.1-or-later
// What a device tree, an EDID or a mode says of a panel, and the profile that is made of it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "panel/profile.h"

namespace lvds {

// Panels are single-channel up to VESA's 1366x768 at 85.5 MHz, and dual-channel from 1440x900 on.
inline constexpr double kOnePortHz = 86e6;

// In pixels or lines, whatever the number of ports.
struct DescribedAxis {
  double active = 0;
  Range front;
  Range sync;
  Range back;
  std::optional<bool> sync_high;
  Range total_limits;  // where they are narrower than the porches' together

  [[nodiscard]] double total() const {
    return active + front.typical + sync.typical + back.typical;
  }
};

// A value that is assumed until a source states it.
template <typename T>
struct Assumable {
  T value;
  bool stated = false;

  void state(T given) { *this = {given, true}; }
};

struct DescribedPanel {
  std::string source;
  std::string description;
  Range clock_hz;  // of all the ports together
  DescribedAxis h;
  DescribedAxis v;
  double width_mm = 0;
  double height_mm = 0;
  Assumable<int> ports{1};
  Assumable<int> bits{8};
  Assumable<Mapping> mapping{Mapping::Vesa};
  std::map<std::string, std::string> power;                 // keys and values of [power]
  std::vector<std::pair<std::string, std::string>> optics;  // and of [optics]
  std::vector<std::string> notes;                           // what a profile has no key for

  std::string whole_profile;  // its text, where the source has one

  // An Error that starts with the source.
  [[nodiscard]] Error error(const std::string& cause) const;
  // A sync that runs past the total is shortened, with a note, so that the rate stays.
  DescribedAxis axis_of(double active, double front, double sync, double total);
  // Assumes the ports that the clock needs, unless they are stated.
  void guess_ports();
  // Notes that the source names an interface other than LVDS.
  void has_interface(const std::string& name);
  [[nodiscard]] bool has_ranges() const;
  // Makes `mode`'s typical timing this panel's. False, with no change, if it is outside the limits.
  bool take_typical(const DescribedPanel& mode);
};

// Of the profile's first band. It lacks the limits of the refresh rate and of the line rate.
DescribedPanel described(const Profile& profile);

// The text of a profile whose default mode is the panel's typical one. It has been read back, so
// figures that no panel can have are an Error here.
std::string profile_text(const DescribedPanel& panel);
// Whether the two make the same profile, but for its comments and description.
bool same_figures(const DescribedPanel& a, const DescribedPanel& b);

}  // namespace lvds
