// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel export: a panel's mode as a device-tree overlay or node, a Raspberry Pi's
// config.txt lines or a modeline.
#include <filesystem>
#include <utility>

#include "panel/mode_choice.h"
#include "panel/profile_search.h"
#include "panel/text_file.h"
#include "tool/commands/commands.h"
#include "tool/export/overlay.h"
#include "tool/import/tree_blob.h"
#include "tool/import/tree_compiler.h"
#include "tool/mode_json.h"
#include "tool/output.h"
#include "wire/driver_timing.h"

namespace lvds::tool {
namespace {

std::string modeline(const ext::Timing& timing, double refresh_hz) {
  const auto axis = [](int active, int front, int sync, int back) {
    return cat(active, ' ', active + front, ' ', active + front + sync, ' ',
               active + front + sync + back);
  };
  return cat("Modeline \"", timing.width, 'x', timing.height, '_', rounded(refresh_hz, 2), "\" ",
             static_cast<double>(timing.clock_hz) / 1e6, ' ',
             axis(timing.width, timing.h_front, timing.h_sync, timing.h_back), ' ',
             axis(timing.height, timing.v_front, timing.v_sync, timing.v_back),
             timing.hsync_high ? " +hsync" : " -hsync",
             timing.vsync_high ? " +vsync\n" : " -vsync\n");
}

enum class Format { Node, Modeline, Overlay, ConfigTxt };

std::string node_text(ExportedPanel& panel) {
  const BaseTree nothing({});
  TreeEdits edits(nothing);
  const int ports = panel.target.profile.ports;
  for (const std::string& endpoint : add_panel(panel, "/panel", ports, edits))
    edits.add(endpoint, "/* Link this to the encoder's output, with remote-endpoint. */");
  if (ports == 4) panel.notes.emplace_back("Linux has no binding for four ports.");
  panel.notes.emplace_back(
      "These nodes are to be copied into a board's tree. --format overlay --base BOARD.dtb links "
      "them in.");
  return comment(std::exchange(panel.notes, {})) + edits.text(false);
}

TreeNode read_base(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) return read_tree_folder(path);
  const std::string bytes = read_small_file(path, "device tree");
  if (!is_tree_blob(bytes))
    throw Error(
        Error::Kind::Format,
        cat(path, " is no compiled device tree. Give the board's .dtb, or /proc/device-tree."));
  TreeNode root = read_tree_blob(bytes, path);
  if (root.child("fragment@0") != nullptr)
    throw Error(Error::Kind::Format, cat(path, " is an overlay. Give the board's whole .dtb."));
  return root;
}

void export_overlay(const Arguments& arguments, ExportedPanel& panel) {
  const BaseTree base(read_base(arguments.text("base")));
  if (base.root().string("compatible").starts_with("raspberrypi,") && !arguments.has("encoder")) {
    panel.notes.emplace_back(
        "A Raspberry Pi has an overlay of its own for this, so no file is made.");
    return print(pi_config(panel));
  }
  const std::string text =
      overlay_text(base,
                   {arguments.text("encoder"), arguments.integer("channel", 0, 1),
                    arguments.text("supply"), arguments.text("backlight")},
                   panel);
  const std::string output = arguments.text("output");
  deliver(arguments, output.ends_with(".dtbo")
                         ? compile_tree(decode_lines(text, output), output, {}).blob
                         : text);
}

Format format_in(const Arguments& arguments) {
  auto format = static_cast<Format>(
      arguments.choice("format", {"node", "modeline", "overlay", "config-txt"}));
  if (arguments.has("base") && !arguments.has("format")) format = Format::Overlay;
  if (format == Format::Overlay && !arguments.has("base"))
    throw UsageError("An overlay is made for one board. Give its tree with --base BOARD.dtb.");
  for (const char* option : {"base", "encoder", "channel", "supply", "backlight"}) {
    if (arguments.has(option) && format != Format::Overlay)
      throw UsageError("--", option, " goes with --format overlay.");
  }
  return format;
}

Exit export_mode(const Arguments& arguments) {
  const Format format = format_in(arguments);
  std::optional<double> rate = arguments.number("refresh-rate", 1, 500);
  const Target target(arguments.operands()[0], arguments);
  const Profile& profile = target.profile;
  for (const std::string& warning : target.profile.warnings) note(warning);
  if (!rate) rate = target.board.refresh_hz;
  const ClockChoice clock{target.board.clock_hz};
  const Mode mode = rate ? mode_at_rate(profile, *rate, clock) : choose_mode(profile, 0, clock);
  Link link = target.link;
  // The 30-bit mappings are newer than most kernels in the field.
  if (!arguments.has("bit-depth") && holds(profile.depths, 8)) link.depth = 8;

  if (arguments.has("json") || format == Format::Modeline) {
    deliver(arguments, arguments.has("json")
                           ? mode_json(profile, mode).text()
                           : modeline(timing_of(profile, mode), mode.refresh_hz()));
    return Exit::Done;
  }
  if (profile.rsds) {
    throw settings_error(profile.name,
                         " is an RSDS panel, which panel-lvds cannot describe. For its timing, use "
                         "--format modeline.");
  }
  ExportedPanel panel{target, mode, link,
                      read_small_file(find_profile(arguments.operands()[0]), "profile"),
                      format == Format::Overlay};
  if (profile.sync == SyncUse::Low)
    panel.notes.emplace_back(
        "Left to do: the encoder must hold HS and VS low for this panel, which Linux cannot be "
        "told.");
  if (format == Format::Overlay) {
    export_overlay(arguments, panel);
  } else {
    deliver(arguments, format == Format::Node ? node_text(panel) : pi_config(panel));
  }
  for (const std::string& text : panel.notes) note(text);
  return Exit::Done;
}

}  // namespace

Command export_command() {
  return {
      {"export",
       "PANEL",
       1,
       1,
       "Print a device-tree overlay or node, config.txt lines or a modeline",
       {{"format", "overlay|node|config-txt|modeline", "What to print; the default is the node"},
        {"base", "BOARD.dtb", "The tree that the overlay is for; or /proc/device-tree"},
        {"encoder", "NODE", "The LVDS encoder or parallel output, where the tree has several"},
        {"channel", "0|1", "The encoder's channel, for a panel with one port"},
        {"supply", "NODE|none", "The panel's regulator"},
        {"backlight", "NODE|none", "The panel's backlight"},
        {"refresh-rate", "HZ", "The mode's rate; the default is the panel's"},
        kMapping,
        {"bit-depth", "6|8|10", "Bits a colour; the default is 8 where the panel takes it"},
        kBoard,
        kOutput,
        kForce,
        kJson},
       "A NODE is given by its path, its name or its label. An overlay is compiled if --output "
       "ends in .dtbo.\n"},
      export_mode};
}

}  // namespace lvds::tool
