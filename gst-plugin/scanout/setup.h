// Turns the user's settings into an open device and a checked plan for driving the panel on it.
#pragma once

#include <functional>

#include "scanout/settings.h"
#include "scanout/virtual_panel.h"
#include "wire/row_writer.h"

namespace lvds {

using Warn = std::function<void(const std::string&)>;

struct Setup {
  // Throws an Error that says what is wrong and what would be right.
  explicit Setup(const Settings& wanted);

  // Throws for a control that this panel cannot take.
  void check(const Controls& controls) const;

  // Who dims for dark pictures: Off, Panel or Software.
  [[nodiscard]] Opc opc_for(Opc wanted) const;
  // How many buffers take turns to show a still picture.
  [[nodiscard]] int phases() const;
  // Whether the sink, and not the kernel, switches the panel or its backlight.
  [[nodiscard]] bool switches_power() const;

  Settings settings;
  Profile profile;
  Board board;
  SignalSet wired;
  Link link;
  WireFormat wire;
  PixelDepth depth;  // what reaches the panel
  std::unique_ptr<ext::Device> device;
  VirtualPanel* virtual_panel = nullptr;  // the device, where it is that

 private:
  void open();
  void choose_format();
};

}  // namespace lvds
