// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/native_profile.h"

#include <algorithm>
#include <cmath>

#include "panel/profile_search.h"
#include "panel/source/tree_panel.h"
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

DescribedPanel described(const ext::Timing& timing) {
  const auto axis = [](int active, int front, int sync, int back, bool high) {
    return DescribedAxis{1.0 * active, Range::exactly(front), Range::exactly(sync),
                         Range::exactly(back), high};
  };
  return {
      .clock_hz = Range::exactly(static_cast<double>(timing.clock_hz)),
      .h = axis(timing.width, timing.h_front, timing.h_sync, timing.h_back, timing.hsync_high),
      .v = axis(timing.height, timing.v_front, timing.v_sync, timing.v_back, timing.vsync_high)};
}

// A monitor may have the panel's pixels too, but it has smaller modes, or another size in mm.
bool is_the_devices(const DescribedPanel& panel, const ext::Native& native) {
  const bool sized = has_real_size(native) && panel.width_mm > 0;
  return (!sized || std::abs(native.width_mm / panel.width_mm - 1) < 0.1) &&
         std::ranges::all_of(native.timings, [&](const ext::Timing& timing) {
           return timing.width == panel.h.active && timing.height == panel.v.active;
         });
}

std::optional<DescribedPanel> panel_in_tree(const ext::Native& native, const std::string& tree) {
  const TreeNode root = read_tree_folder(tree);
  std::optional<DescribedPanel> found;
  std::vector<PanelNode> nodes = find_panels(root, linux_profile);
  std::erase_if(nodes, [](const PanelNode& node) { return !node.enabled || !node.has_figures(); });
  // An overlay cannot take away the timings that an encoder has for itself, so its panel goes
  // first.
  std::ranges::stable_partition(nodes, &PanelNode::has_profile);
  for (const PanelNode& node : nodes) {
    const DescribedPanel panel = read_panel(node, tree);
    if (!is_the_devices(panel, native)) continue;
    if (found && !same_figures(*found, panel)) {
      throw settings_error(tree, " has several panels of ", panel.h.active, 'x', panel.v.active,
                           '.');
    }
    found = panel;
    if (node.has_profile()) break;
  }
  return found;
}

// The tree says what the panel takes best. The user may still ask for any depth and mapping.
template <typename T>
void put_first(std::vector<T>& list, const Assumable<T>& known) {
  if (known.stated)
    std::ranges::stable_partition(list, [&](T item) { return item == known.value; });
}

void add_from_tree(const ext::Native& native, const std::string& tree, Profile& profile) {
  std::optional<DescribedPanel> panel = panel_in_tree(native, tree);
  if (!panel) return;
  const bool is_whole = !panel->whole_profile.empty();
  bool limited =
      !is_whole && panel->has_ranges() && panel->take_typical(described(native.timings[0]));
  Profile known = parse_profile(is_whole ? panel->whole_profile : profile_text(*panel), "");
  // Someone may have changed the node's timing, and left the profile as it was.
  if (is_whole) limited = check_mode(known, mode_of(known, native.timings[0])).empty();
  if (limited) {
    known.name = profile.name;
    known.depths = profile.depths;
    known.mappings = profile.mappings;
    known.warnings.clear();
    profile = known;
  }
  profile.description = known.description;
  profile.power = known.power;
  put_first(profile.depths, panel->bits);
  put_first(profile.mappings, panel->mapping);
}

}  // namespace

Profile native_profile(const ext::Native& native, const std::string& device,
                       const std::string& tree) {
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
    profile.size_assumed =
        is_doubtful_size(profile.width, profile.height, native.width_mm, native.height_mm);
  }
  // A driver does not say how deep its panel is, and 8 bits is what nearly all of them are.
  profile.depths = {8, 6, 10};
  profile.mappings = {Mapping::Vesa, Mapping::Jeida};
  profile.bands = {{.name = "device", .rate_hz = {0, 60, kUnlimited}}};
  const Mode preferred = mode_of(profile, native.timings[0]);
  profile.bands[0].rate_hz.typical = preferred.refresh_hz();
  profile.bands[0].v_total.typical = preferred.v.total();
  profile.timing.h_total.typical = preferred.h.total();
  try {
    if (!tree.empty() && is_tree_folder(tree)) add_from_tree(native, tree, profile);
  } catch (const Error& error) {
    profile.warnings.push_back(
        cat("panel=auto has only the driver's modes and the default delays: ", error.what(),
            " Set panel to a profile for more."));
  }
  return profile;
}

}  // namespace lvds
