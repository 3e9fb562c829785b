// lvds-panel export: a panel's mode as a panel-lvds device-tree node or a modeline.
#include <algorithm>
#include <cctype>
#include <cmath>

#include "panel/mode_choice.h"
#include "tool/commands/commands.h"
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

std::string cells(int depth, std::initializer_list<std::pair<const char*, int64_t>> properties) {
  std::string text;
  for (const auto& [name, value] : properties) {
    text += cat(std::string(depth, '\t'), name, " = <", value, ">;\n");
  }
  return text;
}

std::string ports_text(int ports) {
  const char* advice =
      "\t\t/* Give each endpoint the remote-endpoint of the encoder's output. */\n";
  if (ports == 1) return cat(advice, "\t\tport {\n\t\t\tendpoint {\n\t\t\t};\n\t\t};\n");
  std::string text =
      cat(advice, ports == 4 ? "\t\t/* Linux has no binding for four ports. */\n" : "",
          "\t\tports {\n", cells(3, {{"#address-cells", 1}, {"#size-cells", 0}}));
  for (int port = 0; port < ports; ++port) {
    text +=
        cat("\n\t\t\tport@", port, " {\n", cells(4, {{"reg", port}}),
            ports == 2 ? cat("\t\t\t\tdual-lvds-", port == 0 ? "odd" : "even", "-pixels;\n") : "",
            "\n\t\t\t\tendpoint {\n\t\t\t\t};\n\t\t\t};\n");
  }
  return text + "\t\t};\n";
}

std::string node(const Target& target, const Link& link, const ext::Timing& timing) {
  const Profile& profile = target.profile;
  if (profile.rsds) {
    throw settings_error(profile.name,
                         " is an RSDS panel, which panel-lvds cannot describe. For "
                         "its timing, use --format modeline.");
  }
  std::string label = profile.name;
  std::replace_if(
      label.begin(), label.end(), [](unsigned char c) { return c > '~' || std::isalnum(c) == 0; },
      '-');
  // The two mappings are the same at 6 bits, and Linux has only this name for it.
  const char* mapping = link.depth == 6 ? "jeida" : name_of(link.mapping);
  return cat("/dts-v1/;\n\n/ {\n\tpanel {\n\t\tcompatible = \"panel-lvds\";\n\t\tlabel = \"", label,
             "\";\n",
             cells(2, {{"width-mm", std::llround(profile.width_mm)},
                       {"height-mm", std::llround(profile.height_mm)}}),
             "\t\tdata-mapping = \"", mapping, '-', 3 * link.depth, "\";\n",
             target.board.link.mirror ? "\t\tdata-mirror;\n" : "",
             profile.sync == SyncUse::Low
                 ? "\n\t\t/* The encoder must hold HS and VS low for this panel. */"
                 : "",
             "\n\t\tpanel-timing {\n",
             cells(3, {{"clock-frequency", timing.clock_hz},
                       {"hactive", timing.width},
                       {"hfront-porch", timing.h_front},
                       {"hsync-len", timing.h_sync},
                       {"hback-porch", timing.h_back},
                       {"vactive", timing.height},
                       {"vfront-porch", timing.v_front},
                       {"vsync-len", timing.v_sync},
                       {"vback-porch", timing.v_back},
                       {"hsync-active", timing.hsync_high},
                       {"vsync-active", timing.vsync_high},
                       {"de-active", 1}}),
             "\t\t};\n\n", ports_text(profile.ports), "\t};\n};\n");
}

Exit export_mode(const Arguments& arguments) {
  const bool as_node = arguments.choice("format", {"node", "modeline"}) == 0;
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

  const ext::Timing timing = timing_of(profile, mode);
  if (arguments.has("json")) {
    deliver(arguments, mode_json(profile, mode).text());
  } else {
    deliver(arguments, as_node ? node(target, link, timing) : modeline(timing, mode.refresh_hz()));
  }
  return Exit::Done;
}

}  // namespace

Command export_command() {
  return {{"export",
           "PANEL",
           1,
           1,
           "Print a panel-lvds device-tree node or a modeline",
           {{"format", "node|modeline", "What to print; the default is the node"},
            {"refresh-rate", "HZ", "The mode's rate; the default is the panel's"},
            kMapping,
            {"bit-depth", "6|8|10", "Bits a colour; the default is 8 where the panel takes it"},
            kBoard,
            kOutput,
            kForce,
            kJson}},
          export_mode};
}

}  // namespace lvds::tool
