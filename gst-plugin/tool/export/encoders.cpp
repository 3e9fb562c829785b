// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/export/encoders.h"

#include <algorithm>

#include "panel/profile_search.h"
#include "panel/source/tree_panel.h"
#include "panel/text_file.h"

namespace lvds::tool {

enum class Family { Imx6, Imx8, Rockchip, Allwinner, Oldi, Transmitter, Parallel };

struct EncoderKind {
  const char* compatible;
  Family family;
  int port;  // of its first channel. The ports before it are inputs.
  int channels = 1;
  int endpoint = 0;

  // A chip on the board then makes the links, as many as it is wired for.
  [[nodiscard]] bool is_external() const {
    return family == Family::Transmitter || family == Family::Parallel;
  }
};

namespace {

// An OLDI transmitter has no compatible, so its parent's name stands for one.
constexpr const char* kOldi = "oldi-transmitters";

constexpr std::array kKinds{
    EncoderKind{"fsl,imx6q-ldb", Family::Imx6, 4, 2},
    EncoderKind{"fsl,imx53-ldb", Family::Imx6, 2, 2},
    EncoderKind{"fsl,imx8mp-ldb", Family::Imx8, 1, 2},
    EncoderKind{"fsl,imx6sx-ldb", Family::Imx8, 1},
    EncoderKind{"rockchip,rk3288-lvds", Family::Rockchip, 1, 2},
    EncoderKind{"rockchip,px30-lvds", Family::Rockchip, 1},
    EncoderKind{"allwinner,sun7i-a20-tcon0", Family::Allwinner, 1},
    EncoderKind{"allwinner,sun8i-a23-tcon", Family::Allwinner, 1},
    EncoderKind{"allwinner,sun8i-a33-tcon", Family::Allwinner, 1},
    EncoderKind{"allwinner,sun8i-a83t-tcon-lcd", Family::Allwinner, 1},
    EncoderKind{kOldi, Family::Oldi, 1, 2},
    EncoderKind{"lvds-encoder", Family::Transmitter, 1},
    EncoderKind{"rockchip,rk3568-vop", Family::Parallel, 2, 1, 1},
    EncoderKind{"brcm,bcm2835-dpi", Family::Parallel, 0},
};

std::vector<Channel> channels_of(const BaseTree& base, const BaseNode& node,
                                 const EncoderKind& kind) {
  std::vector<Channel> channels;
  for (int i = 0; i < kind.channels; ++i) {
    Channel channel{&node, kind.port, kind.endpoint};
    if (kind.family == Family::Imx6) channel.device = base.numbered(&node, "lvds-channel", i);
    if (kind.family == Family::Oldi) channel.device = base.numbered(&node, "oldi", i);
    if (kind.family == Family::Imx8) channel.port += i;
    if (kind.family == Family::Rockchip) channel.endpoint = i;
    if (channel.device == nullptr) break;
    channels.push_back(channel);
  }
  return channels;
}

std::vector<Encoder> encoders_in(const BaseTree& base) {
  std::vector<Encoder> found;
  for (const BaseNode* node : base.all()) {
    const auto* kind = std::ranges::find_if(kKinds, [&](const EncoderKind& one) {
      return node->is(one.compatible) || (one.family == Family::Oldi && node->own->name == kOldi);
    });
    if (kind == kKinds.end()) continue;
    const Encoder encoder{node, kind, channels_of(base, *node, *kind)};
    if (!encoder.channels.empty()) found.push_back(encoder);
  }
  return found;
}

// Of a vendor's kernel, or of another SoC.
BaseNodes unknown_encoders(const BaseTree& base, const std::vector<Encoder>& known) {
  BaseNodes found;
  for (const BaseNode* node : base.all()) {
    const std::string name = node->own->string("compatible");
    if ((name.ends_with("-lvds") || name.ends_with("-ldb") || name.starts_with("ti,sn65dsi8")) &&
        !is_panel(base, *node) && std::ranges::find(known, node, &Encoder::node) == known.end())
      found.push_back(node);
  }
  return found;
}

// 2 for a channel with a panel, 1 for a free one, and 0 for one that leads to something else.
int rank_of(const BaseTree& base, const Channel& channel) {
  const BaseNode* device = device_on(base, channel);
  if (device != nullptr && is_panel(base, *device)) return 2;
  if (device != nullptr && device->is_enabled()) return 0;
  return channel.device->own->child("display-timings") != nullptr ? 2 : 1;
}

int rank_of(const BaseTree& base, const Encoder& encoder) {
  int best = 0;
  for (const Channel& channel : encoder.channels) best = std::max(best, rank_of(base, channel));
  return best > 0 && encoder.kind->family != Family::Parallel ? best + 2 : best;
}

Error no_encoder(const BaseTree& base, const BaseNodes& unknown) {
  const bool is_am62 = std::ranges::any_of(
      base.all(), [](const BaseNode* node) { return node->is("ti,am625-dss"); });
  const std::string cause =
      !unknown.empty() ? cat("its LVDS encoder, ", unknown[0]->own->string("compatible"),
                             ", is not one that is known here")
      : is_am62 ? "it has no oldi-transmitters node, because its Linux has no driver for AM62's "
                  "LVDS. Use a newer Linux"
                : "it has no LVDS encoder or parallel output that is known here";
  return {Error::Kind::NotFound, cat("No overlay can be made for this tree: ", cause,
                                     ". Those of mainline Linux for i.MX6, i.MX8MP, RK3288, PX30, "
                                     "RK3568, Allwinner, AM62 and the Raspberry Pi "
                                     "are known, and lvds-encoder. For another, copy what --format "
                                     "node prints into the board's tree.")};
}

Encoder named_or_best(const BaseTree& base, const std::string& wanted) {
  std::vector<Encoder> pool = encoders_in(base);
  const BaseNodes unknown = unknown_encoders(base, pool);
  const auto nodes = [&] {
    BaseNodes all;
    for (const Encoder& encoder : pool) all.push_back(encoder.node);
    return paths_text(all);
  };
  // Beside an LVDS encoder, the parallel output is unlikely to be the one that is wired.
  if (wanted.empty() && !unknown.empty())
    std::erase_if(pool, [](const Encoder& one) { return one.kind->family == Family::Parallel; });
  if (pool.empty()) throw no_encoder(base, unknown);
  if (!wanted.empty()) {
    for (const Encoder& encoder : pool) {
      if (encoder.node->is_called(wanted)) return encoder;
    }
    throw settings_error("The tree has no encoder ", wanted,
                         ". Give --encoder with one of: ", nodes(), ".");
  }
  int best = 0;
  for (const Encoder& encoder : pool) best = std::max(best, rank_of(base, encoder));
  std::erase_if(pool, [&](const Encoder& encoder) { return rank_of(base, encoder) < best; });
  if (best == 0)
    throw settings_error(
        "The tree uses each output for something else than a panel. To take one over, give "
        "--encoder with one of: ",
        nodes(), ".");
  if (pool.size() > 1)
    throw settings_error("The tree has several encoders. Give --encoder with one of: ", nodes(),
                         ".");
  return pool[0];
}

// Enables a display controller that the channel is linked to. False if there is none.
bool enable_source(const Channel& channel, const EncoderKind& kind, TreeEdits& edits) {
  const BaseTree& base = edits.base();
  BaseNodes sources;
  for (int number = 0; number < kind.port; ++number) {
    const BaseNode* port = base.numbered(base.ports_of(*channel.device), "port", number);
    for (const BaseNode* endpoint : port != nullptr ? base.children(*port) : BaseNodes()) {
      if (const BaseNode* remote = base.pointed_to(*endpoint, "remote-endpoint"))
        sources.push_back(&remote->device());
    }
  }
  std::ranges::stable_partition(sources, &BaseNode::is_enabled);
  if (!sources.empty()) edits.enable(*sources[0]);
  return !sources.empty();
}

std::string endpoint_of(const Channel& channel, bool alone, TreeEdits& edits) {
  const BaseNode* group = edits.base().ports_of(*channel.device);
  const std::string port = edits.numbered(group->path, "port", channel.port, true);
  return edits.numbered(port, "endpoint", channel.endpoint, alone);
}

// AM62's tree leaves the links from the display controller to the board.
void link_oldi(const Encoder& encoder, size_t index, TreeEdits& edits) {
  const BaseNode& oldi = *encoder.channels[index].device;
  if (!enable_source(encoder.channels[index], *encoder.kind, edits)) {
    edits.link(endpoint_of({encoder.node->parent, 0, static_cast<int>(index)},
                           encoder.channels.size() == 1, edits),
               endpoint_of({&oldi, 0}, true, edits));
  }
  if (encoder.channels.size() == 1) return;
  edits.point(oldi.path, "ti,companion-oldi", encoder.channels[1 - index].device->path);
  if (index == 1) edits.add(oldi.path, "ti,secondary-oldi;");
}

void set_format(const Encoder& encoder, const Link& link, TreeEdits& edits) {
  const bool dual = encoder.channels.size() == 2;
  const BaseNode& first = *encoder.channels[0].device;
  const Family family = encoder.kind->family;
  if (family == Family::Rockchip)
    edits.set_text(first.path, "rockchip,output", dual ? "duallvds" : "lvds");
  if (family == Family::Imx6 && dual) edits.add(encoder.node->path, "fsl,dual-channel;");
  // The channel's own format would win over the panel's.
  if (first.own->has("fsl,data-mapping")) {
    edits.set_text(first.path, "fsl,data-mapping",
                   link.depth > 6 && link.mapping == Mapping::Jeida ? "jeida" : "spwg");
    edits.set_cell(first.path, "fsl,data-width", int64_t{3} * link.depth);
  }
}

std::string left_to_do(const Encoder& encoder, const ExportedPanel& panel) {
  const int64_t hz = panel.mode.clock_hz;
  const std::string clock =
      cat("the link's clock is ", hz, " Hz, and its bit clock ", 7 * hz, " Hz. ");
  switch (encoder.kind->family) {
    case Family::Imx6:
      return clock +
             "Make PLL5 the parent of the LDB's clock, with assigned-clock-parents, or the rate is "
             "rounded.";
    case Family::Imx8:
      return clock +
             "Set the video PLL to a multiple of the bit clock, with assigned-clock-rates, or the "
             "rate is rounded.";
    case Family::Rockchip:
      return clock +
             "Check that the board supplies the encoder, and that its VOP has a PLL to itself.";
    case Family::Allwinner:
      return clock + cat("Set pinctrl-0 of ", encoder.node->path,
                         " to the pins of bank PD, with the function lvds0.");
    case Family::Oldi:
      return clock + "Check that the board's pin groups have the OLDI pins.";
    default:
      return cat("the output is parallel, at ", hz * panel.target.profile.ports,
                 " Hz. Set its pins with pinctrl-0. The board's "
                 "LVDS transmitter must be wired for the panel's ports and mapping.");
  }
}

}  // namespace

bool is_panel(const BaseTree& base, const BaseNode& node) {
  const std::vector<PanelNode> panels = find_panels(base.root(), linux_profile);
  return std::ranges::find(panels, node.own, &PanelNode::node) != panels.end() ||
         node.own->has("backlight");
}

const BaseNode* device_on(const BaseTree& base, const Channel& channel) {
  const BaseNode* port = base.numbered(base.ports_of(*channel.device), "port", channel.port);
  const BaseNode* endpoint = base.numbered(port, "endpoint", channel.endpoint);
  const BaseNode* remote =
      endpoint != nullptr ? base.pointed_to(*endpoint, "remote-endpoint") : nullptr;
  return remote != nullptr ? &remote->device() : nullptr;
}

Encoder choose_encoder(const BaseTree& base, const ExportedPanel& panel, const std::string& wanted,
                       std::optional<int> channel) {
  Encoder encoder = named_or_best(base, wanted);
  std::vector<Channel>& channels = encoder.channels;
  const std::string& path = encoder.node->path;
  const Family family = encoder.kind->family;
  const size_t ports = encoder.kind->is_external() ? 1 : panel.target.profile.ports;
  if (ports > channels.size()) {
    throw settings_error(panel.target.profile.name, " has ", ports,
                         " ports, but Linux drives only ", channels.size(), " on ", path,
                         ". Use another panel or board.");
  }
  // The second channel of the others works only beside the first.
  const bool may_choose =
      ports == 1 && channels.size() == 2 && (family == Family::Imx6 || family == Family::Imx8);
  if (channel.value_or(0) != 0 && !may_choose)
    throw settings_error("This panel cannot start on channel 1 of ", path,
                         ". Leave --channel out.");
  if (may_choose &&
      channel.value_or(rank_of(base, channels[1]) > rank_of(base, channels[0]) ? 1 : 0) == 1)
    channels.erase(channels.begin());
  channels.resize(ports);
  for (const auto& [node, name] :
       {std::pair{encoder.node, "fsl,dual-channel"}, {channels[0].device, "ti,companion-oldi"}}) {
    if (ports == 1 && node->own->has(name)) {
      throw settings_error(node->path, " has ", name,
                           ", which an overlay cannot take away, and the panel has one port. "
                           "Delete it in the board's tree.");
    }
  }
  return encoder;
}

void connect(const Encoder& encoder, const std::vector<std::string>& endpoints,
             ExportedPanel& panel, TreeEdits& edits) {
  const Family family = encoder.kind->family;
  for (size_t i = 0; i < encoder.channels.size(); ++i) {
    const Channel& channel = encoder.channels[i];
    edits.link(endpoint_of(channel, family != Family::Rockchip || endpoints.size() == 1, edits),
               endpoints[i]);
    // i.MX6 takes both links from its first channel.
    if (family == Family::Imx6 && i > 0) continue;
    edits.enable(*channel.device);
    if (family == Family::Oldi) {
      link_oldi(encoder, i, edits);
    } else if (family != Family::Parallel && !enable_source(channel, *encoder.kind, edits)) {
      throw settings_error(
          channel.device->path,
          " is linked to no display controller. Link its input port in the board's tree.");
    }
  }
  set_format(encoder, panel.link, edits);
  // The node that stands for the whole card.
  for (const BaseNode* node : edits.base().all()) {
    const std::string name = node->own->string("compatible");
    if (name.ends_with("display-subsystem") || name.ends_with("display-engine"))
      edits.enable(*node);
  }
  panel.notes.push_back(cat("The panel is on ", encoder.channels[0].device->path,
                            family == Family::Imx8 ? cat(", port ", encoder.channels[0].port) : "",
                            '.'));
  panel.notes.push_back("Left to do: " + left_to_do(encoder, panel));
}

}  // namespace lvds::tool
