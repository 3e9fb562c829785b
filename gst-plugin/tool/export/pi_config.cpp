// SPDX-License-Identifier: LGPL-2.1-or-later
// The parameters of the overlay vc4-kms-dpi-generic, which Raspberry Pi OS ships.
#include <cmath>

#include "tool/export/panel_node.h"
#include "wire/driver_timing.h"

namespace lvds::tool {

// Its firmware cuts a line at 80 letters.
std::string pi_config(ExportedPanel& panel) {
  const Profile& profile = panel.target.profile;
  const ext::Timing timing = timing_of(profile, panel.mode);
  std::string text =
      cat("dtoverlay=vc4-kms-v3d\ndtoverlay=vc4-kms-dpi-generic\n",
          "dtparam=hactive=", timing.width, ",hfp=", timing.h_front, ",hsync=", timing.h_sync,
          ",hbp=", timing.h_back, "\ndtparam=vactive=", timing.height, ",vfp=", timing.v_front,
          ",vsync=", timing.v_sync, ",vbp=", timing.v_back,
          "\ndtparam=clock-frequency=", timing.clock_hz, panel.link.depth > 6 ? ",rgb888" : "",
          timing.hsync_high ? "" : ",hsync-invert", timing.vsync_high ? "" : ",vsync-invert", '\n');
  if (profile.width_mm >= 1 && profile.height_mm >= 1)
    text += cat("dtparam=width-mm=", std::llround(profile.width_mm),
                ",height-mm=", std::llround(profile.height_mm), '\n');
  panel.notes.push_back(cat("Add these lines to config.txt. They take GPIO 0 to ",
                            panel.link.depth > 6 ? 27 : 21,
                            ", so turn I2C and SPI off. The output is parallel: the board needs an "
                            "LVDS transmitter that is wired for ",
                            profile.ports, profile.ports == 1 ? " port" : " ports", " and the ",
                            name_of(panel.link.mapping), " mapping."));
  panel.notes.push_back(
      cat("They cannot hold the panel's limits, its delays or its supply, so play with panel=",
          profile.name, " and a board file."));
  return text;
}

}  // namespace lvds::tool
