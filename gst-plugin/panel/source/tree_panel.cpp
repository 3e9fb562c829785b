// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/source/tree_panel.h"

#include <algorithm>

#include "panel/source/allwinner.h"
#include "panel/source/amlogic.h"
#include "panel/source/tree_link.h"

namespace lvds {
namespace {

constexpr size_t kMaxPanels = 64;

// Supplies, backlights, touch sensors and pin groups are often named after their panel too.
bool is_called_panel(const TreeNode& node) {
  const auto in_name = [&](const char* word) { return node.name.find(word) != node.name.npos; };
  const auto is_amlogics = [](const TreeNode& child) { return child.has("basic_setting"); };
  if (std::ranges::any_of(node.children, is_amlogics)) return false;
  const bool called = node.name == "lcd" || (in_name("panel") && !in_name("touch"));
  const std::string compatible = called ? node.string("compatible") : "";
  return !compatible.empty() &&
         std::ranges::none_of(std::array{"regulator", "backlight", "gpio"}, [&](const char* word) {
           return compatible.find(word) != compatible.npos;
         });
}

void collect(PanelNode at, const PanelLookup& lookup, std::vector<PanelNode>& found) {
  const TreeNode& node = *at.node;
  at.enabled = at.enabled && node.is_enabled() && node.cell("lcd_used") != 0U;
  PanelNode panel = at;
  for (const std::string& compatible : node.strings("compatible")) {
    const std::optional<Profile> profile = panel.named ? std::nullopt : lookup(compatible);
    if (profile) panel.named = described(*profile);
  }
  if (panel.has_figures() || panel.is_lvds() || is_called_panel(node)) {
    if (panel.path.empty()) panel.path += '/';
    found.push_back(panel);
  }
  if (found.size() > kMaxPanels) {
    throw Error(Error::Kind::Format, cat("The device tree has more than ", kMaxPanels,
                                         " panels. Give one that has only the board's own."));
  }
  for (const TreeNode& child : node.children) {
    collect({cat(at.path, '/', child.name), at.root, &node, &child, at.enabled}, lookup, found);
  }
}

void read_timing(const TreeNode& timing, DescribedPanel& panel) {
  const auto range = [&](const std::string& name) {
    const std::vector<uint32_t> cells = timing.cells(name);
    if (cells.size() == 1) return Range::exactly(cells[0]);
    if (cells.size() != 3 || !std::is_sorted(cells.begin(), cells.end())) {
      throw panel.error(cat(name, " must be one cell, or <min typical max> in rising order."));
    }
    return Range{1.0 * cells[0], 1.0 * cells[1], 1.0 * cells[2]};
  };
  const auto axis = [&](const std::string& letter) {
    DescribedAxis read{range(letter + "active").typical, range(letter + "front-porch"),
                       range(letter + "sync-len"), range(letter + "back-porch")};
    if (const auto level = timing.cell(letter + "sync-active")) read.sync_high = *level != 0;
    return read;
  };
  for (const char* flag : {"interlaced", "doublescan", "doubleclk"}) {
    if (timing.has(flag)) {
      throw panel.error(cat("the timing is ", flag, ". Give a plain progressive one."));
    }
  }
  panel.clock_hz = range("clock-frequency");
  panel.h = axis("h");
  panel.v = axis("v");
  if (timing.cell("de-active") == 0U) {
    panel.notes.emplace_back("The node has de-active = <0>, but lane words carry DE active high.");
  }
}

// The node's own timing wins, inside the named panel's limits where it keeps them.
DescribedPanel with_named(DescribedPanel own, DescribedPanel named) {
  if (own.h.active != named.h.active || own.v.active != named.v.active) return own;
  if (own.has_ranges() || !named.take_typical(own)) {
    named.clock_hz = own.clock_hz;
    named.h = own.h;
    named.v = own.v;
  }
  named.source = own.source;
  named.notes = own.notes;
  return named;
}

DescribedPanel read_figures(const PanelNode& at, const std::string& source) {
  DescribedPanel panel{.source = source};
  const TreeNode* timing = at.timing();
  if (timing == at.node && timing->has("basic_setting")) {
    read_amlogic(*timing, panel);
  } else if (timing == at.node) {
    read_allwinner([&](const std::string& key) { return timing->cell(key); }, panel);
  } else if (timing != nullptr) {
    read_timing(*timing, panel);
    if (at.named) panel = with_named(panel, *at.named);
  } else if (at.named) {
    panel = *at.named;
    panel.source = source;
  } else if (at.is_lvds()) {
    throw panel.error(
        "the node has no panel-timing; an overlay is meant to add it. Import the overlay, or the "
        "running system's tree.");
  } else {
    throw panel.error(cat("the node has no timing, and ", at.node->string("compatible"),
                          " is none of the LVDS panels that 'lvds-panel list' has. Import the "
                          "driver's mode from the output of modetest, or use panel=auto."));
  }
  return panel;
}

// In an overlay it is the panel's sibling, and in a whole tree too.
const TreeNode* profile_node(const PanelNode& at) {
  const TreeNode* own = at.parent != nullptr ? at.parent->child(kProfileNode) : nullptr;
  const std::optional<uint32_t> phandle = own != nullptr ? at.node->cell("phandle") : std::nullopt;
  return phandle && own->cell("panel") == phandle ? own : nullptr;
}

void read_profile(const TreeNode& own, DescribedPanel& panel) {
  const std::string text = join(own.strings(kProfileLines), "\n") + '\n';
  const DescribedPanel whole =
      described(parse_profile(text, cat(panel.source, ", in ", kProfileNode)));
  if (whole.h.active != panel.h.active || whole.v.active != panel.v.active) return;
  panel.whole_profile = text;
  panel.power = whole.power;
  panel.ports = whole.ports;  // a transmitter on the board may make two of one
}

// Rockchip's kernels have the first four, and the older ones put the size in the timing.
void read_delays_and_size(const PanelNode& at, DescribedPanel& panel) {
  for (const auto& [property, key] : {std::pair{"prepare-delay-ms", "vdd-to-data-ms"},
                                      {"enable-delay-ms", "data-to-backlight-ms"},
                                      {"disable-delay-ms", "backlight-to-data-off-ms"},
                                      {"unprepare-delay-ms", "off-time-ms"}}) {
    if (const auto ms = at.node->cell(property)) panel.power[key] = cat(*ms);
  }
  const auto size = [&](const TreeNode* node, const char* width, const char* height) {
    if (node == nullptr || node->cell(width).value_or(0) == 0) return;
    panel.width_mm = node->cell(width).value_or(0);
    panel.height_mm = node->cell(height).value_or(0);
  };
  size(at.timing(), "screen-width", "screen-hight");
  size(at.node, "ti,width-mm", "ti,height-mm");
  size(at.node, "width-mm", "height-mm");
}

}  // namespace

const TreeNode* PanelNode::timing() const {
  if (chosen != nullptr) return chosen;
  if (node->has("lcd_x") || node->has("basic_setting")) return node;
  if (const TreeNode* own = node->child("panel-timing")) return own;
  const TreeNode* list = node->child("display-timings");
  if (list == nullptr || list->children.empty()) return nullptr;
  const std::optional<uint32_t> native = list->cell("native-mode");
  for (const TreeNode& entry : list->children) {
    if (native && (entry.cell("phandle") == native || entry.cell("linux,phandle") == native))
      return &entry;
  }
  return &list->children.front();
}

bool PanelNode::is_lvds() const {
  return named || holds(node->strings("compatible"), "panel-lvds") ||
         node->string("interface") == "lvds";
}

bool PanelNode::has_profile() const { return profile_node(*this) != nullptr; }

std::vector<PanelNode> find_panels(const TreeNode& root, const PanelLookup& lookup) {
  std::vector<PanelNode> found;
  collect({"", &root, nullptr, &root, true}, lookup, found);
  if (found.size() == 1) found[0].alone = true;
  return found;
}

DescribedPanel read_panel(const PanelNode& at, const std::string& file) {
  const TreeNode& node = *at.node;
  DescribedPanel panel = read_figures(at, cat(file, ", node ", at.path));
  panel.description = node.has("label") ? node.string("label") : node.string("compatible");
  if (panel.description.empty()) panel.description = node.string("model_name");
  if (panel.description.empty()) panel.description = node.name;
  read_delays_and_size(at, panel);
  read_link(at, panel);
  if (const TreeNode* own = profile_node(at)) read_profile(*own, panel);
  if (!at.enabled) panel.notes.emplace_back("The node is disabled, so the kernel does not use it.");
  if (node.has("data-mirror")) {
    panel.notes.emplace_back(
        "The slots are reversed: for lane words, put data-mirror = yes under "
        "[link] in the board file.");
  }
  if (const uint32_t degrees = node.cell("rotation").value_or(0); degrees != 0) {
    panel.notes.push_back(
        cat("The panel is mounted at ", degrees,
            " degrees. Where the driver does not pass that on, set the mounting property."));
  }
  return panel;
}

}  // namespace lvds
