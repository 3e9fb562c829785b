#include "tool/import/tree_panel.h"

#include <algorithm>
#include <tuple>

namespace lvds::tool {
namespace {

bool is_lvds(const TreeNode& node) { return holds(node.strings("compatible"), "panel-lvds"); }

const TreeNode* timing_of(const TreeNode& node) {
  if (const TreeNode* timing = node.child("panel-timing")) return timing;
  const TreeNode* list = node.child("display-timings");
  if (list == nullptr || list->children.empty()) return nullptr;
  for (const TreeNode& timing : list->children) {
    if (list->has("native-mode") && timing.cell("phandle") == list->cell("native-mode"))
      return &timing;
  }
  return &list->children.front();
}

void collect(const PanelNode& at, std::vector<PanelNode>& found) {
  if (is_lvds(*at.node) || timing_of(*at.node) != nullptr) found.push_back(at);
  for (const TreeNode& child : at.node->children) {
    const bool on = !child.has("status") || child.string("status").starts_with("ok");
    collect({cat(at.path, '/', child.name), &child, at.node, at.enabled && on}, found);
  }
}

Error node_error(const ImportedPanel& panel, const std::string& cause) {
  return {Error::Kind::Format, cat(panel.source, ": ", cause)};
}

void read_timing(const TreeNode& timing, ImportedPanel& panel) {
  const auto range = [&](const std::string& name) {
    const std::vector<uint32_t> cells = timing.cells(name);
    if (cells.size() == 1) return Range::exactly(cells[0]);
    if (cells.size() != 3 || !std::is_sorted(cells.begin(), cells.end())) {
      throw node_error(panel,
                       cat(name, " must be one cell, or <min typical max> in rising order."));
    }
    return Range{1.0 * cells[0], 1.0 * cells[1], 1.0 * cells[2]};
  };
  const auto axis = [&](const std::string& letter) {
    ImportedAxis read{range(letter + "active").typical, range(letter + "front-porch"),
                      range(letter + "sync-len"), range(letter + "back-porch")};
    if (const auto level = timing.cell(letter + "sync-active")) read.sync_high = *level != 0;
    return read;
  };
  for (const char* flag : {"interlaced", "doublescan", "doubleclk"}) {
    if (timing.has(flag)) {
      throw node_error(panel, cat("the timing is ", flag, ". Give a plain progressive one."));
    }
  }
  panel.clock_hz = range("clock-frequency");
  panel.h = axis("h");
  panel.v = axis("v");
  if (timing.cell("de-active") == 0U) {
    panel.notes.emplace_back("The node has de-active = <0>, but lane words carry DE active high.");
  }
}

void read_mapping(const TreeNode& node, ImportedPanel& panel) {
  std::string name = node.string("data-mapping");
  // The i.MX LVDS bridge has a binding of its own, in which VESA is called SPWG.
  if (const auto width = node.cell("fsl,data-width"); width && name.empty()) {
    name =
        cat(node.string("fsl,data-mapping") == "spwg" && *width != 18 ? "vesa-" : "jeida-", *width);
  }
  if (name.empty()) return;
  const std::vector<std::string> known{"jeida-18", "jeida-24", "jeida-30", "vesa-24", "vesa-30"};
  if (!holds(known, name)) {
    throw node_error(panel, cat("the data-mapping is unknown. Give one of: ", join(known), "."));
  }
  panel.mapping = name.starts_with("vesa") ? Mapping::Vesa : Mapping::Jeida;
  panel.bits = std::stoi(name.substr(name.size() - 2)) / 3;
}

void read_ports(const PanelNode& at, ImportedPanel& panel) {
  if (at.parent != nullptr && at.parent->has("fsl,dual-channel")) panel.ports = 2;
  const TreeNode* group = at.node->child("ports");
  int count = 0;
  for (const TreeNode& port : (group != nullptr ? group : at.node)->children) {
    if (!port.name.starts_with("port@")) continue;
    const bool even = port.has("dual-lvds-even-pixels");
    if (even || port.has("dual-lvds-odd-pixels")) panel.ports = 2;
    if (even && port.name == "port@0") {
      panel.notes.emplace_back(
          "Port 0 takes the even pixels: for lane words, put "
          "port-order = 1 0 under [link] in the board file.");
    }
    ++count;
  }
  if (count == 4 && is_lvds(*at.node)) panel.ports = 4;
}

}  // namespace

std::vector<PanelNode> find_panels(const TreeNode& root) {
  std::vector<PanelNode> found;
  collect({"", &root, nullptr, true}, found);
  return found;
}

const PanelNode& choose_panel(const std::vector<PanelNode>& panels, const std::string& wanted,
                              const std::string& file) {
  if (panels.empty()) {
    throw Error(Error::Kind::NotFound,
                cat(file,
                    " has no panel-lvds node, nor any other with a timing. If the kernel knows "
                    "the panel by its name, use panel=auto."));
  }
  const auto rank = [&](const PanelNode& panel) {
    return std::tuple{wanted == panel.path || wanted == panel.node->name,
                      timing_of(*panel.node) != nullptr, panel.enabled, is_lvds(*panel.node)};
  };
  const auto best =
      std::max_element(panels.begin(), panels.end(),
                       [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  std::vector<std::string> paths;
  int equals = 0;
  for (const PanelNode& panel : panels) {
    paths.push_back(panel.path);
    equals += rank(panel) == rank(*best) ? 1 : 0;
  }
  const bool missing = !wanted.empty() && !std::get<0>(rank(*best));
  if (missing || equals > 1) {
    throw settings_error(file, missing ? cat(" has no panel at ", wanted) : " has several panels",
                         ". Give --node with one of: ", join(paths), ".");
  }
  return *best;
}

ImportedPanel read_panel(const PanelNode& panel, const std::string& file) {
  const TreeNode& node = *panel.node;
  ImportedPanel read{.source = cat(file, ", node ", panel.path)};
  const TreeNode* timing = timing_of(node);
  if (timing == nullptr) {
    throw node_error(read,
                     "the node has no panel-timing; an overlay is meant to add it. Import "
                     "the overlay, or the running system's tree.");
  }
  read.description = node.has("label") ? node.string("label") : node.string("compatible");
  if (read.description.empty()) read.description = node.name;
  read.width_mm = node.cell("width-mm").value_or(0);
  read.height_mm = node.cell("height-mm").value_or(0);
  read_timing(*timing, read);
  read_mapping(node, read);
  read_ports(panel, read);
  if (node.has("data-mirror")) {
    read.notes.emplace_back(
        "The slots are reversed: for lane words, put data-mirror = yes under "
        "[link] in the board file.");
  }
  if (const uint32_t degrees = node.cell("rotation").value_or(0); degrees != 0) {
    read.notes.push_back(cat("The panel is mounted at ", degrees,
                             " degrees: turn the picture with the video-direction property."));
  }
  return read;
}

}  // namespace lvds::tool
