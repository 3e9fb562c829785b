// lvds-panel import: a profile from a device tree or an EDID.
#include <filesystem>

#include "panel/text_file.h"
#include "tool/commands/commands.h"
#include "tool/import/edid.h"
#include "tool/import/system_sources.h"
#include "tool/import/tree_panel.h"
#include "tool/json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

std::string source_of(const Arguments& arguments) {
  if (!arguments.operands().empty()) return arguments.operands()[0];
  const std::vector<std::string> sources = system_sources(arguments.text("root"));
  if (!sources.empty()) return sources[0];
  throw Error(Error::Kind::NotFound,
              "This system has neither a device tree with a panel nor a built-in connector with an "
              "EDID. Give a .dtb or an EDID file.");
}

void list_nodes(const Arguments& arguments, const std::vector<PanelNode>& panels) {
  Table rows;
  Json json = Json::array();
  for (const PanelNode& panel : panels) {
    const std::vector<std::string> compatible = panel.node->strings("compatible");
    rows.push_back({panel.path, panel.enabled ? "enabled" : "disabled", join(compatible, " ")});
    json.add(Json::object({{"node", panel.path},
                           {"enabled", panel.enabled},
                           {"compatible", Json::array(compatible)}}));
  }
  deliver(arguments, arguments.has("json") ? json.text() : table_text(rows));
}

ImportedPanel from_edid(const std::string& bytes, const std::string& source) {
  if (const auto panel = read_edid(bytes, source)) return *panel;
  throw Error(Error::Kind::Format,
              cat(source,
                  " is neither a compiled device tree nor an EDID. Compile a .dts first: "
                  "dtc -O dtb -o board.dtb board.dts"));
}

Exit import_profile(const Arguments& arguments) {
  const int ports = 1 << arguments.choice("ports", {"1", "2", "4"});
  if (arguments.has("json") && !arguments.has("list")) {
    throw UsageError("--json goes with --list. For a profile as JSON, use 'lvds-panel show'.");
  }
  const std::string source = source_of(arguments);
  std::error_code ignored;
  const bool folder = std::filesystem::is_directory(source, ignored);
  const std::string bytes = folder ? "" : read_small_file(source, "device tree or EDID");

  ImportedPanel panel;
  if (folder || is_tree_blob(bytes)) {
    const TreeNode root = folder ? read_tree_folder(source) : read_tree_blob(bytes, source);
    const std::vector<PanelNode> panels = find_panels(root);
    if (arguments.has("list")) {
      list_nodes(arguments, panels);
      return Exit::Done;
    }
    panel = read_panel(choose_panel(panels, arguments.text("node"), source), source);
  } else {
    panel = from_edid(bytes, source);
    if (arguments.has("list") || arguments.has("node")) {
      throw UsageError(source, " is an EDID, and --list and --node are for device trees.");
    }
  }
  if (arguments.has("ports")) {
    panel.ports = ports;
    panel.ports_assumed = false;
  }
  deliver(arguments, profile_text(panel));
  for (const std::string& text : panel.notes) note(text);
  return Exit::Done;
}

}  // namespace

Command import_command() {
  return {
      {"import",
       "[SOURCE]",
       0,
       1,
       "Make a profile from a device tree or an EDID",
       {{"node", "PATH", "The panel's node, where the tree has several"},
        {"list", nullptr, "List the tree's panel nodes instead"},
        {"ports", "1|2|4", "The number of LVDS ports, where the source does not say"},
        kRoot,
        kOutput,
        kForce,
        kJson},
       "SOURCE is a .dtb or .dtbo, a folder such as /proc/device-tree, or an EDID as bytes or\n"
       "hex. Without it, the running system's device tree is read, or else its panel's EDID.\n"},
      import_profile};
}

}  // namespace lvds::tool
