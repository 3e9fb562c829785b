// SPDX-License-Identifier: LGPL-2.1-or-later
// The outputs of a board that can lead to an LVDS panel, as Linux's bindings describe them.
#pragma once

#include <optional>

#include "tool/export/panel_node.h"

namespace lvds::tool {

struct EncoderKind;

// The place where one LVDS link leaves a device.
struct Channel {
  const BaseNode* device;
  int port;
  int endpoint = 0;
};

struct Encoder {
  const BaseNode* node;
  const EncoderKind* kind;
  std::vector<Channel> channels;  // those that the panel gets, in the order of its ports
};

// `wanted` names its node, and may be empty where the tree leaves no choice. Throws where no
// encoder can drive the panel.
Encoder choose_encoder(const BaseTree& base, const ExportedPanel& panel, const std::string& wanted,
                       std::optional<int> channel);

// The panel or the bridge that the base has on it; null if there is none.
const BaseNode* device_on(const BaseTree& base, const Channel& channel);
bool is_panel(const BaseTree& base, const BaseNode& node);

// Links it to the panel's endpoints, and enables it and its display controller.
void connect(const Encoder& encoder, const std::vector<std::string>& endpoints,
             ExportedPanel& panel, TreeEdits& edits);

}  // namespace lvds::tool
