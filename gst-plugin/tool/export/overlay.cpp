// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/export/overlay.h"

#include <algorithm>

#include "panel/text_file.h"
#include "tool/export/encoders.h"

namespace lvds::tool {
namespace {

// Something of the board's that the panel's node points to.
struct Part {
  const char* option;
  const char* property;
  BaseNodes all;
  BaseNodes likely;
};

Part backlights_in(const BaseTree& base) {
  Part part{"backlight", "backlight", {}, {}};
  for (const BaseNode* node : base.all()) {
    if (!node->own->string("compatible").ends_with("-backlight") &&
        node->own->name.substr(0, node->own->name.find('@')) != "backlight")
      continue;
    if (node->own->has("compatible")) part.all.push_back(node);
  }
  part.likely = part.all;
  return part;
}

Part supplies_in(const BaseTree& base) {
  Part part{"supply", "power-supply", {}, {}};
  BaseNodes for_light;
  for (const BaseNode* light : backlights_in(base).all)
    for_light.push_back(base.pointed_to(*light, "power-supply"));
  for (const BaseNode* node : base.all()) {
    if (!node->own->has("regulator-name") && !node->is("regulator-fixed")) continue;
    part.all.push_back(node);
    const std::vector<std::string> words =
        split(lower(cat(node->own->name, ' ', node->own->string("regulator-name"), ' ',
                        join(node->labels))),
              " ,-_@0123456789");
    const auto has = [&](const char* word) { return holds(words, word); };
    if (std::ranges::any_of(std::array{"panel", "lcd", "lvds", "disp", "display", "pnl"}, has) &&
        !has("bl") && !has("backlight") && !holds(for_light, node))
      part.likely.push_back(node);
  }
  return part;
}

const BaseNode* choose(const Part& part, const std::string& wanted, const BaseNode* before) {
  if (wanted == "none") return nullptr;
  if (!wanted.empty()) {
    BaseNodes named = part.all;
    std::erase_if(named, [&](const BaseNode* node) { return !node->is_called(wanted); });
    if (named.size() == 1) return named[0];
    throw settings_error(
        "The tree has ", named.empty() ? "no " : "more than one ", part.option, ' ', wanted,
        ". Give --", part.option, " with none",
        part.all.empty() ? "" : ", or one of: ", paths_text(named.empty() ? part.all : named), ".");
  }
  if (before != nullptr) return before;
  if (part.likely.size() > 1) {
    throw settings_error("The tree has more than one ", part.option,
                         " that may be the panel's. Give --", part.option,
                         " with none, or one of: ", paths_text(part.likely), ".");
  }
  return part.likely.empty() ? nullptr : part.likely[0];
}

}  // namespace

std::string overlay_text(const BaseTree& base, const OverlayChoices& choices,
                         ExportedPanel& panel) {
  if (panel.link.depth > 8)
    throw settings_error(
        "The encoders that are known here send 6 or 8 bits a colour. Give --bit-depth 8, if the "
        "panel takes it.");
  const Encoder encoder = choose_encoder(base, panel, choices.encoder, choices.channel);
  TreeEdits edits(base);
  std::string path = "/panel-lvds";
  for (int number = 1; base.at(path) != nullptr; ++number) path = cat("/panel-lvds-", number);
  connect(encoder, add_panel(panel, path, static_cast<int>(encoder.channels.size()), edits), panel,
          edits);

  const BaseNode* replaced = nullptr;
  for (const Channel& channel : encoder.channels) {
    const BaseNode* device = device_on(base, channel);
    if (device == nullptr || device == replaced) continue;
    if (replaced == nullptr && is_panel(base, *device)) replaced = device;
    if (!device->is_enabled()) continue;
    edits.set_text(device->path, "status", "disabled");
    panel.notes.push_back(cat("It takes the place of ", device->path, ", which is disabled."));
  }
  for (const auto& [part, wanted] :
       {std::pair{supplies_in(base), choices.supply}, {backlights_in(base), choices.backlight}}) {
    const BaseNode* chosen = choose(
        part, wanted, replaced != nullptr ? base.pointed_to(*replaced, part.property) : nullptr);
    if (chosen != nullptr) {
      edits.point(path, part.property, chosen->path);
      edits.enable(*chosen);
      panel.notes.push_back(cat("Its ", part.option, " is ", chosen->path,
                                wanted.empty() ? cat(". Check that against the schematic; --",
                                                     part.option, " takes another.")
                                               : "."));
    } else if (wanted.empty()) {
      panel.notes.push_back(cat("Left to do: no ", part.option,
                                " is linked, because none is clearly the panel's. Name it with --",
                                part.option, ", or give its line to lvdssink in a board file."));
    }
  }
  if (replaced != nullptr && replaced->own->has("enable-gpios"))
    panel.notes.push_back(cat("Left to do: copy enable-gpios from ", replaced->path,
                              ", if this panel needs that line too."));
  if (edits.uses_numbers())
    panel.notes.emplace_back(
        "The base lacks labels, so the overlay has its nodes' numbers, and fits only this very "
        "file. A base that is compiled with dtc -@ has labels.");
  return comment(panel.notes) + edits.text(true);
}

}  // namespace lvds::tool
