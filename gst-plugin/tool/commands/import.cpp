// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel import: a profile from a device tree, an EDID or a mode.
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iostream>

#include "panel/mode_choice.h"
#include "panel/profile_search.h"
#include "panel/text_file.h"
#include "tool/commands/commands.h"
#include "tool/import/edid.h"
#include "tool/import/system_sources.h"
#include "tool/import/text_source.h"
#include "tool/import/tree_blob.h"
#include "tool/import/tree_compiler.h"
#include "tool/import/tree_text.h"
#include "tool/json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

constexpr const char* kStandardInput = "/dev/stdin";

std::string source_of(const Arguments& arguments) {
  if (!arguments.operands().empty())
    return arguments.operands()[0] == "-" ? kStandardInput : arguments.operands()[0];
  const std::vector<std::string> sources = system_sources(arguments.text("root"));
  if (!sources.empty()) return sources[0];
  throw Error(Error::Kind::NotFound,
              "This system has neither a device tree with a panel nor a built-in connector with an "
              "EDID. Give a .dtb or an EDID file.");
}

// A log from a terminal has the codes of its colours.
std::string without_colours(std::string line) {
  for (size_t at = 0; (at = line.find("\x1B[", at)) != line.npos;) {
    const size_t end = line.find_first_not_of("0123456789;", at + 2);
    line.erase(at, end == line.npos ? end : end + 1 - at);
  }
  return line;
}

// None for bytes that are no text.
std::vector<std::string> lines_of(const std::string& bytes) {
  try {
    std::vector<std::string> lines = decode_lines(bytes, "");
    for (std::string& line : lines) line = without_colours(std::move(line));
    return lines;
  } catch (const Error&) {
    return {};
  }
}

// A pipe is read too, as from `modetest -c | lvds-panel import -`.
std::string bytes_of(const std::string& source) {
  const char* what = "device tree, EDID or mode";
  std::error_code ignored;
  if (source == kStandardInput) {
    if (isatty(STDIN_FILENO) != 0)
      throw UsageError("The standard input is a terminal. Pipe the source in, or give a file.");
    return read_small_stream(std::cin, source, what);
  }
  // A shell's <(COMMAND). A named pipe might never be written to.
  if (!source.starts_with("/dev/fd/") || !std::filesystem::is_fifo(source, ignored))
    return read_small_file(source, what);
  std::ifstream pipe(source, std::ios::binary);
  return read_small_stream(pipe, source, what);
}

// The candidates of a device tree point into `tree`.
Candidates read_source(const std::string& source, const Arguments& arguments, TreeNode& tree) {
  std::error_code ignored;
  if (std::filesystem::is_directory(source, ignored)) {
    tree = read_tree_folder(source);
    return tree_candidates(tree, linux_profile, source);
  }
  std::string bytes = bytes_of(source);
  if (bytes.starts_with(kEdidHeader)) return edid_candidates(bytes, source);
  if (!is_tree_blob(bytes)) {
    const std::vector<std::string> lines = lines_of(bytes);
    if (!is_tree_source(join(lines, " "))) {
      Candidates found = text_candidates(lines, source);
      if (!found.empty()) return found;
      throw Error(Error::Kind::Format,
                  cat(source,
                      " holds no device tree, no mode, and no EDID, which starts with the bytes 00 "
                      "ff ff ff ff ff ff 00. 'lvds-panel import --help' lists the forms."));
    }
    const CompiledTree compiled =
        compile_tree(lines, source, split(arguments.text("include"), ":"));
    if (!compiled.missing.empty()) {
      note(cat("Not found, and so not read: ", join(compiled.missing),
               ". --include names the folders to look in."));
    }
    bytes = compiled.blob;
  }
  tree = read_tree_blob(bytes, source);
  return tree_candidates(tree, linux_profile, source);
}

void list_candidates(const Arguments& arguments, const Candidates& candidates) {
  Table rows;
  Json json = Json::array();
  for (const Candidate& item : candidates) {
    rows.push_back({item.name, item.enabled ? "enabled" : "disabled", join(item.compatible, " ")});
    json.add(Json::object({{"node", item.name},
                           {"enabled", item.enabled},
                           {"compatible", Json::array(item.compatible)}}));
  }
  deliver(arguments, arguments.has("json") ? json.text() : table_text(rows));
}

void tell_assumptions(const DescribedPanel& panel) {
  const double mhz = panel.clock_hz.typical / 1e6;
  if (!panel.ports.stated && panel.ports.value == 1 && panel.clock_hz.typical > kOnePortHz) {
    note(cat("Assumed: 1 port, but ", mhz,
             " MHz is more than most panels take on one. If it is "
             "dual-channel, give --ports 2."));
  } else if (!panel.ports.stated) {
    note(cat("Assumed: ", panel.ports.value, panel.ports.value == 1 ? " port" : " ports",
             ", from the clock of ", mhz, " MHz. --ports sets them."));
  }
  if (!panel.bits.stated) {
    note(cat("Assumed: ", panel.bits.value,
             " bits. --bit-depth sets them: 6 for three data pairs "
             "a port, 8 for four."));
  }
  if (!panel.mapping.stated && panel.bits.value > 6)
    note("Assumed: the VESA mapping. --mapping sets it.");
  std::vector<std::string> keys{"sync"};
  if (!panel.h.sync_high) keys.emplace_back("hsync-active");
  if (!panel.v.sync_high) keys.emplace_back("vsync-active");
  if (panel.has_ranges()) keys.emplace_back("rate-hz");
  keys.emplace_back(panel.power.empty() ? "the [power] delays" : "the other [power] delays");
  note(cat("Assumed: ", join(keys), ". Set them in the profile; 'lvds-panel show' prints them."));
}

// Whether the source has a whole profile, and describes the very mode and link that it starts with.
bool is_its_profile(const DescribedPanel& panel) {
  if (panel.whole_profile.empty()) return false;
  const Profile profile = parse_profile(panel.whole_profile, "");
  const Mode mode = choose_mode(profile, 0, {});
  return static_cast<double>(mode.clock_hz * profile.ports) == panel.clock_hz.typical &&
         mode.v.total() == panel.v.total() && profile.ports == panel.ports.value &&
         holds(profile.depths, panel.bits.value) &&
         (panel.bits.value == 6 || profile.mappings.front() == panel.mapping.value);
}

Exit import_profile(const Arguments& arguments) {
  const int ports = 1 << arguments.choice("ports", {"1", "2", "4"});
  const int bits = 6 + 2 * static_cast<int>(arguments.choice("bit-depth", {"6", "8", "10"}));
  const bool jeida = arguments.choice("mapping", {"vesa", "jeida"}) == 1;
  if (arguments.has("json") && !arguments.has("list")) {
    throw UsageError("--json goes with --list. For a profile as JSON, use 'lvds-panel show'.");
  }
  const std::string source = source_of(arguments);
  TreeNode tree;
  const Candidates candidates = read_source(source, arguments, tree);
  if (arguments.has("list")) {
    list_candidates(arguments, candidates);
    return Exit::Done;
  }
  DescribedPanel panel = choose_panel(candidates, arguments.text("node"), source);
  if (arguments.has("ports")) panel.ports.state(ports);
  if (arguments.has("bit-depth")) panel.bits.state(bits);
  if (arguments.has("mapping")) panel.mapping.state(jeida ? Mapping::Jeida : Mapping::Vesa);
  const bool is_whole = is_its_profile(panel);
  deliver(arguments, is_whole ? panel.whole_profile : profile_text(panel));
  for (const std::string& text : panel.notes) note(text);
  if (!is_whole) tell_assumptions(panel);
  return Exit::Done;
}

}  // namespace

Command import_command() {
  return {
      {"import",
       "[SOURCE]",
       0,
       1,
       "Make a profile from a device tree, an EDID or a mode",
       {{"node", "NAME", "The panel's node, output or mode, where the source has several"},
        {"list", nullptr, "List those instead"},
        {"ports", "1|2|4", "The number of LVDS ports"},
        {"bit-depth", "6|8|10", "Bits a colour"},
        {"mapping", "vesa|jeida", "The order of bits on the lanes"},
        {"include", "FOLDER:...", "Where the files are that a .dts includes, or the kernel's tree"},
        kRoot,
        kOutput,
        kForce,
        kJson},
       "SOURCE is one of these, or - for the standard input.\n"
       "Without it, the running system's device tree or EDID is read.\n\n"
       "  A device tree  .dtb, .dtbo, .dts, .dtsi or one node; a folder such as /proc/device-tree\n"
       "  An EDID        its bytes; plain hex, hexdump, xxd, od, i2cdump, a C array, edid-decode,\n"
       "                 xrandr --verbose, modetest, an Xorg log, Intel HEX, a datasheet's table\n"
       "  A mode         a modeline, modetest, fbset, U-Boot's CONFIG_VIDEO_LCD_MODE, a fex file,\n"
       "                 a Raspberry Pi's dtparam lines or dpi_timings\n"},
      import_profile};
}

}  // namespace lvds::tool
