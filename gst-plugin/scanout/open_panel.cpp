// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/open_panel.h"

#include "ext/lines/kernel_lamp.h"
#include "ext/log.h"
#include "panel/profile_search.h"
#include "panel/source/tree_node.h"
#include "picture/stages/gamut.h"
#include "power/guardian.h"
#include "scanout/native_profile.h"
#include "scanout/output_paths.h"
#include "wire/framer.h"

namespace lvds {
namespace {

bool may_be_guarded(const Settings& settings) {
  const std::string& path = settings.device.path;
  return !settings.board.empty() || path == "auto" || path.starts_with("/dev/");
}

Error needs_panel() {
  return settings_error(
      "panel=auto needs a KMS, V4L2 or fbdev device to ask. Set panel to the path "
      "of a profile, or to one of: ",
      profile_names_text(), ".");
}

// KMS says which side of the panel is at the top of its casing.
Direction turn_for(const std::string& orientation) {
  if (orientation == "Upside Down") return Direction::Half;
  if (orientation == "Left Side Up") return Direction::Left;
  return orientation == "Right Side Up" ? Direction::Right : Direction::Identity;
}

Display display_of(const Profile& profile, const Board& board, const ext::CardCaps* card) {
  Display display{profile.width, profile.height, profile.pixel_aspect()};
  if (card != nullptr) display.card.emplace(*card).encoding = board.plane_encoding;
  return display;
}

}  // namespace

Display probe_display(const Settings& settings) {
  ext::DeviceChoice choice = settings.device;
  if (choice.path.empty()) choice.path = "auto";
  try {
    if (settings.offload == Offload::Off || settings.payload == Payload::Lanes ||
        (choice.path != "auto" && ext::kind_of(choice.path) != ext::DeviceKind::Kms))
      return {};
    const ext::CardProbe found = ext::probe_card(choice);
    const bool automatic = settings.panel.empty() || settings.panel == "auto";
    return display_of(
        automatic ? native_profile({found.timings}, choice.path) : load_profile(settings.panel),
        load_board(settings.board), &found.caps);
  } catch (const Error& error) {
    LVDS_LOG(Negotiation, Info, "no planes are offered before the start: ", error.what());
    return {};
  }
}

Display OpenPanel::display() const {
  const bool has_planes =
      device->planes() != nullptr && !wire.lanes && settings.offload != Offload::Off;
  Display display = display_of(profile, board, has_planes ? &device->planes()->caps() : nullptr);
  display.mounted = turn_for(device->traits().host.orientation);
  return display;
}

OpenPanel::OpenPanel(const Settings& wanted) : settings(wanted) {
  board = load_board(settings.board);
  if (settings.panel.empty()) settings.panel = "auto";
  if (settings.device.path.empty()) settings.device.path = "auto";
  if (!settings.snapshot.empty() && settings.device.path != "virtual") {
    throw settings_error(
        "snapshot needs device=virtual. To look at a capture, decode it with "
        "lvdsdec or `lvds-panel check`.");
  }
  check_output_paths(settings);
  if (may_be_guarded(settings)) Guardian::wait_for_others();
  open();
  share_with_kernel();
  choose_format();
  check_board(board, profile, link);
  profile = on_board(profile, board);
  if (device->traits().simulated) wired = profile.signals();
  if (virtual_panel != nullptr) virtual_panel->connect_panel(profile, link, wire);
  if (auto* stream = dynamic_cast<ext::Stream*>(device.get()))
    stream->set_up(stream_setup(profile, link, board, device->traits().clocking));
  LVDS_LOG(Negotiation, Info, profile.name, ", ", profile.width, "x", profile.height, ", on ",
           device->traits().name, ": ", wire.lanes ? "lane words" : "RGB", ", ",
           name_of(link.mapping), ", ", link.depth, " bits on the link, of which ", depth.bits,
           " are used");
  LVDS_LOG(Power, Info, "the supply is switched by ",
           wired[Signal::Vdd]  ? "the sink"
           : kernel_switches() ? "the kernel"
                               : "the board",
           "; the backlight by ",
           wired[Signal::Backlight] ? "the sink"
           : host().lamp.empty()    ? "the board"
                                    : host().lamp,
           device->traits().host.console ? "; the card has a console" : "");
}

void OpenPanel::open() {
  const bool automatic = settings.panel == "auto";
  if (!automatic) {
    profile = load_profile(settings.panel);
    // Before the device is touched.
    static_cast<void>(
        resolve_link(profile, settings.mapping, settings.bit_depth, settings.framing));
  }
  if (settings.device.path == "virtual") {
    auto panel = std::make_unique<VirtualPanel>(settings.snapshot);
    virtual_panel = panel.get();
    device = std::move(panel);
  } else {
    device = ext::open_device(settings.device);
  }
  if (!automatic) return;
  if (!device->traits().has_driver()) throw needs_panel();
  // The tree's panel hangs on a display controller, and not on a V4L2 output.
  profile = native_profile(device->native(), device->traits().name,
                           device->traits().kind == ext::DeviceKind::V4l2 ? "" : kRunningTree);
}

ext::HostPanel OpenPanel::host() const {
  ext::HostPanel found = device->traits().host;
  if (wired[Signal::Backlight] || !ext::KernelLamp::can_borrow(found.lamp)) found.lamp.clear();
  return found;
}

bool OpenPanel::lamp_is_out_of_reach() const {
  return kernel_switches() && !wired[Signal::Backlight] && host().lamp.empty();
}

void OpenPanel::share_with_kernel() {
  const ext::Traits& traits = device->traits();
  wired = board.wired();
  if (wired[Signal::Vdd]) board.kernel_lamp = host().lamp;
  wired = board.wired();
  console_takes_link = traits.host.console && wired[Signal::Vdd];
  if (console_takes_link) {
    warnings.push_back(cat("The console of ", traits.name,
                           " drives the link whenever the sink does not, so the panel's supply "
                           "stays on after the stop, with the lamp dark. Boot with "
                           "drm_kms_helper.fbdev_emulation=0 to have it switched off."));
  }
  if (traits.host.real && !wired[Signal::Backlight] && host().lamp.empty() &&
      !traits.host.lamp.empty()) {
    warnings.push_back(
        cat("The sink cannot keep the lamp dark while the link starts or stops, so it avoids a "
            "change of mode or "
            "format. Give this user write access to brightness and bl_power in ",
            traits.host.lamp, "."));
  }
}

void OpenPanel::choose_format() {
  const ext::Traits& traits = device->traits();
  const bool automatic = settings.panel == "auto";
  const bool lanes =
      settings.payload == Payload::Auto ? !traits.prefers_rgb : settings.payload == Payload::Lanes;
  const bool driver_blanks = !traits.takes_raster || automatic;
  if (lanes && profile.rsds && driver_blanks) {
    throw settings_error(
        traits.name, " makes its own blanking, so it cannot carry the driver signals of ",
        profile.name, ". Use a stream or V4L2 device, or payload=rgb with a timing controller.");
  }
  if (settings.framing == Framing::Framed && (!lanes || traits.has_driver())) {
    throw settings_error(
        "framing=framed needs lane words on a stream, a FIFO, a file or the virtual panel. With "
        "these settings, ",
        traits.name, " takes framing=raster or active.");
  }
  const int asked =
      automatic && settings.bit_depth == 0 ? profile.depths.front() : settings.bit_depth;
  link = resolve_link(profile, settings.mapping, asked, settings.framing);
  if (!lanes || driver_blanks) link.framing = Framing::Active;

  // The deepest that the panel and the device share, unless the user chose.
  std::vector<int> shallower;
  for (const int bits : profile.depths) {
    if (asked == 0 && bits < link.depth && bits >= 8) shallower.push_back(bits);
  }
  const int bus_bits = board.wired_bits != 0 ? board.wired_bits : traits.best_bits;
  if ((lanes ? !traits.takes_raster : link.depth > bus_bits) && !shallower.empty())
    link.depth = shallower[0];
  const int word_bits = profile.rsds ? 26 : 7 * link.lanes();
  wire.pixels = device->choose_format({profile.width, profile.height, lanes,
                                       lanes ? word_bits : link.depth, lamp_is_out_of_reach()});
  depth.bits = link.depth;
  if (!lanes && wire.pixels && wire.pixels->depth() < link.depth) {
    if (settings.bit_depth == 10) {
      throw settings_error(traits.name,
                           " has no 10-bit format, so it cannot take bit-depth=10. Use 8, or 0.");
    }
    if (!shallower.empty()) link.depth = shallower[0];
    depth.bits = wire.pixels->depth() >= 8 ? 8 : 6;
  }
  if (!lanes && board.wired_bits != 0) depth.bits = std::min(depth.bits, board.wired_bits);
  depth.five_bit_red_blue = !lanes && wire.pixels && wire.pixels->rgb[0].bits < 6;

  wire.link = link;
  wire.link.depth = std::min(link.depth, std::max(depth.bits, 8));
  wire.wiring = board.link;
  wire.lanes = lanes;
  if (lanes) return;
  if (board.link.moves_bits()) {
    throw settings_error(board.file,
                         ": lane-order, inverted-lanes and data-mirror need lane words. Set "
                         "payload=lanes, or set them in the device tree of the encoder.");
  }
  if (settings.encoder_mapping == Mapping::Auto || settings.encoder_mapping == link.mapping ||
      link.depth == 6)
    return;
  if (depth.bits != link.depth) {
    throw settings_error("encoder-mapping moves all ", link.depth, " bits of a colour, and ",
                         traits.name, " has only ", depth.bits,
                         ". Give it a deeper format, or set mapping=",
                         name_of(settings.encoder_mapping), " and strap the panel to match.");
  }
  wire.encoder = settings.encoder_mapping;
}

void OpenPanel::check(const Controls& controls) const {
  const SignalSet has = profile.signals();
  const auto need = [&](bool used, Signal signal, const char* what, const char* instead) {
    if (used && !has[signal]) {
      throw settings_error(profile.name, " cannot take ", what, ": it has no ", key_of(signal),
                           " input. It takes ", instead, ".");
    }
  };
  need(controls.picture.opc == Opc::Panel, Signal::OpcEnable, "opc=panel", "off, auto or software");
  need(controls.aging, Signal::Aging, "aging=true", "false");
  need(controls.no_signal_pattern, Signal::NoSignalPattern, "no-signal-pattern=true", "false");
  need(controls.analog_dimming != Controls{}.analog_dimming, Signal::AnalogDuty, "analog-dimming",
       "only the default, 50; use dimming");
  if (controls.picture.colour_correction &&
      !(profile.optics.colours && holds_white(*profile.optics.colours))) {
    throw settings_error(
        profile.name,
        " cannot take colour-correction=true: its profile lacks a red, green, blue and white that "
        "can be mixed to D65. Add them under [optics], or use false.");
  }
  for (const Band& band : profile.bands) {
    if (controls.picture.overdrive != Overdrive::Software || band.overdrive ||
        profile.optics.grey_to_grey_ms)
      continue;
    throw settings_error(profile.name,
                         " cannot take overdrive=software: its profile has neither tables "
                         "nor grey-to-grey-ms. Add one of them, or use auto or off.");
  }
}

int OpenPanel::phases() const {
  const int queued = device->traits().queue_depth;
  return profile.rsds && wire.lanes ? queued + queued % 2 : queued;
}

bool OpenPanel::must_be_fed() const {
  const ext::Clocking clocking = device->traits().clocking;
  return clocking == ext::Clocking::Timer || clocking == ext::Clocking::Device || switches_power();
}

bool OpenPanel::switches_power() const {
  return !device->traits().simulated && (wired[Signal::Vdd] || wired[Signal::Backlight]);
}

}  // namespace lvds
