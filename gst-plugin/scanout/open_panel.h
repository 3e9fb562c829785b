// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns the user's settings into an open device and a checked way of driving the panel on it.
#pragma once

#include "compose/controls.h"
#include "ext/planes.h"
#include "panel/panel_config.h"
#include "scanout/settings.h"
#include "simulator/virtual_panel.h"
#include "wire/row_writer.h"

namespace lvds {

// What upstream needs to know of the panel and its card.
struct Display {
  int width = 0;
  int height = 0;
  double pixel_aspect = 1;
  Direction mounted = Direction::Identity;  // the turn that the device says its panel needs
  std::optional<ext::CardCaps> card;        // where its planes may show the video
};

// As an OpenPanel would find it, but with nothing taken or switched. Empty where that fails.
Display probe_display(const Settings& settings);

struct OpenPanel : PanelConfig {
  // Throws an Error that says what is wrong and what would be right.
  explicit OpenPanel(const Settings& wanted);

  // Throws for a control that this panel cannot take.
  void check(const Controls& controls) const;

  [[nodiscard]] Display display() const;

  // How many buffers take turns to show a still picture.
  [[nodiscard]] int phases() const;
  // Whether the sink, and not the kernel, switches the panel or its backlight.
  [[nodiscard]] bool switches_power() const;

  // Whether a real panel is known to be on the link, and so needs data at every refresh. A FIFO's
  // reader may be anything.
  [[nodiscard]] bool must_be_fed() const;

  // Whether a mode set would cut the panel's supply, or stop its link, outside the sequencer's
  // reach.
  [[nodiscard]] bool kernel_switches() const {
    return device->traits().host.real && !wired[Signal::Vdd];
  }
  // What the kernel has of the panel, with a lamp only if the sink is to borrow it.
  [[nodiscard]] ext::HostPanel host() const;
  // Whether the lamp would stay lit through a mode set.
  [[nodiscard]] bool lamp_is_out_of_reach() const;

  Settings settings;
  std::vector<std::string> warnings;
  WireFormat wire;
  PixelDepth depth;  // what reaches the panel
  std::unique_ptr<ext::Device> device;
  VirtualPanel* virtual_panel = nullptr;  // the device, where it is that

 private:
  void open();
  void choose_format();
  void share_with_kernel();
};

}  // namespace lvds
