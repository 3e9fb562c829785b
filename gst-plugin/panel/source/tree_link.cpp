// SPDX-License-Identifier: LGPL-2.1-or-later
#include "panel/source/tree_link.h"

#include <algorithm>
#include <functional>

#include "panel/link.h"
#include "panel/text_file.h"

namespace lvds {
namespace {

using Nodes = std::vector<const TreeNode*>;

constexpr size_t kMaxEndpoints = 8;

// What one node states.
struct Format {
  std::optional<int> bits;
  std::optional<Mapping> mapping;
};

// From the bits of a pixel, or from the digits of a name such as rgb666.
std::optional<int> colour_bits(const std::string& digits) {
  if (digits == "16" || digits == "18" || digits == "565" || digits == "666") return 6;
  if (digits == "24" || digits == "888") return 8;
  if (digits == "30" || digits == "101010") return 10;
  return {};
}

Format named_format(const std::string& name, const std::string& property,
                    const DescribedPanel& panel) {
  const size_t first_digit = std::min(name.find_first_of("0123456789"), name.size());
  const std::string word = name.substr(0, std::min(name.find('-'), first_digit));
  Format format{colour_bits(name.substr(first_digit)), {}};
  if (word == "vesa" || word == "spwg") format.mapping = Mapping::Vesa;
  if (word == "jeida") format.mapping = Mapping::Jeida;
  const bool parallel = word == "rgb" || word == "bgr" || word == "gbr" || word == "lvds";
  if (format.bits ? format.mapping || parallel : format.mapping && word == name) return format;
  throw panel.error(
      cat("the ", property,
          " is unknown. Give one of: jeida-18, jeida-24, jeida-30, vesa-24, vesa-30."));
}

// The codes are MEDIA_BUS_FMT_* of linux/media-bus-format.h.
Format bus_format(uint32_t code, const DescribedPanel& panel) {
  if (code == 0x1011) return {8, Mapping::Vesa};
  if (code == 0x1012) return {8, Mapping::Jeida};
  if (holds(std::array{0x1009U, 0x1010U, 0x1015U, 0x1017U, 0x1022U, 0x1023U, 0x1024U}, code))
    return {6, {}};
  if (holds(std::array{0x100AU, 0x100EU, 0x1013U}, code)) return {8, {}};
  if (code == 0x1018) return {10, {}};
  throw panel.error(cat("bus-format = <0x", std::hex, code,
                        "> is no LVDS or parallel RGB format of mainline Linux. Put a "
                        "data-mapping, such as \"vesa-24\", in its place."));
}

void apply(const Format& format, const TreeNode& node, DescribedPanel& panel) {
  const auto differs = [&](const std::string& was, const std::string& is) {
    panel.notes.push_back(cat("The node ", node.name, " has ", is,
                              ", which is used. The encoder or "
                              "Linux's table has ",
                              was, "."));
  };
  if (format.bits && panel.bits.stated && *format.bits != panel.bits.value) {
    differs(cat(panel.bits.value, " bits"), cat(*format.bits, " bits"));
  } else if (format.mapping && panel.mapping.stated && *format.mapping != panel.mapping.value &&
             panel.bits.value > 6) {
    differs(name_of(panel.mapping.value), name_of(*format.mapping));
  }
  if (format.bits) panel.bits.state(*format.bits);
  if (format.mapping) panel.mapping.state(*format.mapping);
}

// Vendors give these properties their own prefix: fsl, rockchip, ti.
std::string unprefixed(const std::string& property) {
  return property.substr(property.find(',') + 1);
}

void read_lvds_format(const TreeNode& node, DescribedPanel& panel) {
  Format format;
  for (const auto& [property, unread] : node.properties) {
    const std::string name = unprefixed(property);
    if (name == "data-mapping") format = named_format(node.string(property), property, panel);
  }
  for (const auto& [property, unread] : node.properties) {
    const std::string name = unprefixed(property);
    if (format.bits || (name != "data-width" && name != "lvds-bpp")) continue;
    format.bits = colour_bits(cat(node.cell(property).value_or(0)));
  }
  // Vendors' drivers for TI's SN65DSI8x count the mappings as its datasheet does.
  if (const auto code = node.cell("ti,lvds-format"); code == 1U || code == 2U)
    format.mapping = code == 1U ? Mapping::Jeida : Mapping::Vesa;
  apply(format, node, panel);
}

void read_dual_link(const TreeNode& node, DescribedPanel& panel) {
  for (const auto& [property, unread] : node.properties) {
    const std::string name = unprefixed(property);
    // NXP's own kernels call it split-mode. Rockchip's, with its prefix, is for two panels.
    if ((name == "dual-channel" && node.cell(property) != 0U) || property == "split-mode" ||
        (name == "lvds-channels" && node.cell(property) == 2U) ||
        (name == "output" && node.string(property) == "duallvds")) {
      panel.ports.state(2);
    }
    const std::string type = name == "link-type" ? node.string(property) : "";
    if (!type.starts_with("dual-link")) continue;
    panel.ports.state(2);
    if (type == "dual-link-odd-even-pixels") continue;
    panel.notes.push_back(cat("The link is ", type,
                              ": for lane words, match it with port-order or "
                              "port-split under [link] in the board file."));
  }
}

// Of a parallel panel, and of Rockchip's simple-panel.
void read_bus(const TreeNode& node, DescribedPanel& panel) {
  if (node.has("bpc") && holds(std::array{6U, 8U, 10U}, node.cell("bpc"))) {
    panel.bits.state(static_cast<int>(node.cell("bpc").value_or(0)));
  }
  if (const auto width = node.cell("bus-width")) apply({colour_bits(cat(*width)), {}}, node, panel);
  if (const char* name = "interface-pix-fmt"; node.has(name)) {
    apply(named_format(node.string(name), name, panel), node, panel);
  }
  if (node.has("bus-format"))
    apply(bus_format(node.cell("bus-format").value_or(0), panel), node, panel);
}

// Rockchip's framebuffer kernels put the link in the timing, with the codes of their rk_fb.h.
void read_rockchip_screen(const TreeNode& timing, DescribedPanel& panel) {
  const std::optional<uint32_t> type = timing.cell("screen-type");
  const bool dual = type == 3U || type == 12U;
  if (dual) panel.ports.state(2);
  const std::array<Format, 6> formats{{{8, Mapping::Vesa},
                                       {8, Mapping::Jeida},
                                       {6, {}},
                                       {6, {}},
                                       {10, Mapping::Vesa},
                                       {10, Mapping::Jeida}}};
  const uint32_t code = timing.cell("lvds-format").value_or(formats.size());
  Format format;
  if (code < formats.size() && (!type || dual || type == 2U || type == 11U)) format = formats[code];
  const std::optional<uint32_t> face = timing.cell("out-face");
  // A face of 6 bits only dithers. With VESA's 8 bits, lanes 0 to 2 still carry the low ones.
  const bool narrow = holds(std::array{1U, 2U, 0x21U, 0x22U}, face);
  if (narrow && format.mapping != Mapping::Vesa) format.bits = 6;
  if (type == 7U || type == 8U || type == 9U) panel.has_interface(type == 9U ? "eDP" : "MIPI DSI");
  if (face == 0U && !format.bits) format.bits = 8;
  apply(format, timing, panel);
  for (const char* swap : {"swap-rb", "swap-rg", "swap-gb"}) {
    if (timing.cell(swap).value_or(0) == 0) continue;
    panel.notes.push_back(cat("The timing has ", swap,
                              ": Rockchip's driver exchanges two colours, and the sink does not."));
  }
}

void read_ports(const PanelNode& at, DescribedPanel& panel) {
  const TreeNode* group = at.node->child("ports");
  int count = 0;
  for (const TreeNode& port : (group != nullptr ? group : at.node)->children) {
    if (!port.name.starts_with("port@")) continue;
    const bool even = port.has("dual-lvds-even-pixels");
    if (even || port.has("dual-lvds-odd-pixels")) panel.ports.state(2);
    if (even && port.name == "port@0") {
      panel.notes.emplace_back(
          "Port 0 takes the even pixels: for lane words, put "
          "port-order = 1 0 under [link] in the board file.");
    }
    ++count;
  }
  if (count == 4 && at.is_lvds()) panel.ports.state(4);
}

bool is_graph_node(const TreeNode& node) {
  return node.name.starts_with("port") || node.name.starts_with("endpoint");
}

void add_remotes(const TreeNode& node, std::vector<uint32_t>& remotes) {
  for (const TreeNode& child : node.children) {
    if (!is_graph_node(child) || remotes.size() == kMaxEndpoints) continue;
    if (const auto remote = child.cell("remote-endpoint")) remotes.push_back(*remote);
    add_remotes(child, remotes);
  }
}

using Wanted = std::function<bool(const TreeNode&)>;

// Leaves the way from `node` to the first wanted one in `trail`.
bool find_node(const TreeNode& node, const Wanted& wanted, Nodes& trail) {
  trail.push_back(&node);
  if (wanted(node)) return true;
  for (const TreeNode& child : node.children) {
    if (find_node(child, wanted, trail)) return true;
  }
  trail.pop_back();
  return false;
}

// On i.MX the wanted node's device is a channel, and its parent joins the two.
void add_encoder(const TreeNode& root, const Wanted& wanted, Nodes& nodes) {
  Nodes trail;
  if (!find_node(root, wanted, trail)) return;
  auto first = trail.end();
  for (int devices = 0; devices < 2 && first != trail.begin();)
    devices += is_graph_node(**--first) ? 0 : 1;
  for (; first != trail.end(); ++first) {
    std::erase(nodes, *first);  // what the panel is linked to has the last word
    nodes.push_back(*first);
  }
}

void add_all_but(const TreeNode& node, const TreeNode* panel, Nodes& nodes) {
  if (&node == panel || !node.is_enabled()) return;
  nodes.push_back(&node);
  for (const TreeNode& child : node.children) add_all_but(child, panel, nodes);
}

// By the words in the names of the panel, of its parent and of what it is linked to.
void read_interface(const PanelNode& at, Nodes around, DescribedPanel& panel) {
  if (at.is_lvds()) return;
  around.push_back(at.node);
  if (at.parent != nullptr) around.push_back(at.parent);
  std::vector<std::string> words;
  for (const TreeNode* node : around) {
    const std::string names =
        cat(node->name, ' ', node->string(kTargetLabel), ' ', join(node->strings("compatible")),
            node->has("dsi,lanes") ? " dsi" : "");
    for (const std::string& word : split(lower(names), " ,-_@0123456789")) words.push_back(word);
  }
  // A bridge from DSI to LVDS has one of these names too.
  if (holds(words, "lvds") || holds(words, "ldb") || holds(words, "sn") || panel.mapping.stated)
    return;
  if (holds(words, "edp") || holds(words, "dp")) return panel.has_interface("eDP");
  if (holds(words, "dsi")) panel.has_interface("MIPI DSI");
}

// The nodes of the encoder, from the outside in.
Nodes encoder_nodes(const PanelNode& at) {
  Nodes nodes;
  // An overlay's links are in the tree that it is for, so all that it sets is for its one panel.
  for (const TreeNode& fragment : at.root->children) {
    const TreeNode* overlay = at.alone ? fragment.child("__overlay__") : nullptr;
    if (overlay != nullptr) add_all_but(*overlay, at.node, nodes);
  }
  std::vector<uint32_t> remotes;
  add_remotes(*at.node, remotes);
  for (const uint32_t remote : remotes) {
    const auto is_remote = [&](const TreeNode& node) {
      return node.name.starts_with("endpoint") && node.cell("phandle") == remote;
    };
    add_encoder(*at.root, is_remote, nodes);
  }
  // Bindings from before endpoints have the encoder point to its panel.
  if (const std::optional<uint32_t> phandle = at.node->cell("phandle")) {
    const auto points_here = [&](const TreeNode& node) {
      return node.cell("fsl,panel") == phandle || node.cell("rockchip,panel") == phandle;
    };
    add_encoder(*at.root, points_here, nodes);
  }
  return nodes;
}

}  // namespace

void read_link(const PanelNode& at, DescribedPanel& panel) {
  const Nodes encoder = encoder_nodes(at);
  for (const TreeNode* node : encoder) {
    read_dual_link(*node, panel);
    read_lvds_format(*node, panel);
  }
  if (at.parent != nullptr && !holds(encoder, at.parent)) read_dual_link(*at.parent, panel);
  read_dual_link(*at.node, panel);
  read_ports(at, panel);
  if (const TreeNode* timing = at.timing()) read_rockchip_screen(*timing, panel);
  read_bus(*at.node, panel);
  read_lvds_format(*at.node, panel);
  read_interface(at, encoder, panel);
  // A tree says nothing of a single port, but one that is too fast for it may have left it out.
  if (panel.ports.value == 1) panel.ports.stated = panel.clock_hz.typical <= kOnePortHz;
}

}  // namespace lvds
