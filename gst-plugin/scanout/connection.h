// Turns the user's settings into an open device and a checked way of driving the panel on it.
#pragma once

#include "compose/controls.h"
#include "panel/hookup.h"
#include "scanout/settings.h"
#include "simulator/virtual_panel.h"
#include "wire/row_writer.h"

namespace lvds {

struct Connection : Hookup {
  // Throws an Error that says what is wrong and what would be right.
  explicit Connection(const Settings& wanted);

  // Throws for a control that this panel cannot take.
  void check(const Controls& controls) const;

  // How many buffers take turns to show a still picture.
  [[nodiscard]] int phases() const;
  // Whether the sink, and not the kernel, switches the panel or its backlight.
  [[nodiscard]] bool switches_power() const;

  Settings settings;
  WireFormat wire;
  PixelDepth depth;  // what reaches the panel
  std::unique_ptr<ext::Device> device;
  VirtualPanel* virtual_panel = nullptr;  // the device, where it is that

 private:
  void open();
  void choose_format();
};

}  // namespace lvds
