// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/sink_interfaces.h"

#include <cmath>

#include "elements/sink.h"

namespace lvds {
namespace {

constexpr int kChannelRange = 1000;
constexpr int kFarOff = 1 << 20;

struct Channel {
  const char* label;  // playbin looks for these
  double Balance::*member;
};
constexpr std::array<Channel, 4> kChannels{{{"BRIGHTNESS", &Balance::brightness},
                                            {"CONTRAST", &Balance::contrast},
                                            {"HUE", &Balance::hue},
                                            {"SATURATION", &Balance::saturation}}};

double Balance::*member_of(const GstColorBalanceChannel* channel) {
  for (const Channel& known : kChannels) {
    if (g_ascii_strcasecmp(known.label, channel->label) == 0) return known.member;
  }
  return nullptr;
}

void init_balance(gpointer table, gpointer /*data*/) {
  auto* balance = static_cast<GstColorBalanceInterface*>(table);
  balance->list_channels = [](GstColorBalance* self) -> const GList* {
    return reinterpret_cast<GstLvdsSink*>(self)->channels;
  };
  // It costs nothing, so playbin should prefer it to a videobalance element.
  balance->get_balance_type = [](GstColorBalance*) { return GST_COLOR_BALANCE_HARDWARE; };
  balance->set_value = [](GstColorBalance* self, GstColorBalanceChannel* channel, gint value) {
    const auto member = member_of(channel);
    if (member == nullptr) return;
    value = std::clamp(value, -kChannelRange, kChannelRange);
    lvds_sink_of(self).change([&](SinkValues& values) {
      values.controls.picture.balance.*member =
          Balance{}.*member + static_cast<double>(value) / kChannelRange;
    });
    gst_color_balance_value_changed(self, channel, value);
  };
  balance->get_value = [](GstColorBalance* self, GstColorBalanceChannel* channel) -> gint {
    const auto member = member_of(channel);
    if (member == nullptr) return 0;
    const Balance now = lvds_sink_of(self).values().controls.picture.balance;
    return static_cast<gint>(std::lround((now.*member - Balance{}.*member) * kChannelRange));
  };
}

void init_overlay(gpointer table, gpointer /*data*/) {
  auto* overlay = static_cast<GstVideoOverlayInterface*>(table);
  overlay->expose = [](GstVideoOverlay* self) {
    guarded(GST_ELEMENT_CAST(self), [&] { lvds_sink_of(self).expose(); });
  };
  // Players call it on every sink; a panel has no windows.
  overlay->set_window_handle = [](GstVideoOverlay*, guintptr) {};
  overlay->set_render_rectangle = [](GstVideoOverlay* self, gint x, gint y, gint width,
                                     gint height) {
    const auto near = [](int value) { return std::clamp(value, -kFarOff, kFarOff); };
    lvds_sink_of(self).change([&](SinkValues& values) {
      values.controls.picture.area = {near(x), near(y), near(width), near(height)};
    });
  };
}

}  // namespace

void add_sink_interfaces(GType sink_type) {
  const auto add = [&](GType interface, GInterfaceInitFunc init) {
    const GInterfaceInfo info{init, nullptr, nullptr};
    g_type_add_interface_static(sink_type, interface, &info);
  };
  add(GST_TYPE_VIDEO_OVERLAY, init_overlay);
  add(GST_TYPE_VIDEO_DIRECTION, nullptr);
  add(GST_TYPE_COLOR_BALANCE, init_balance);
}

GList* make_balance_channels() {
  GList* list = nullptr;
  for (const Channel& known : kChannels) {
    auto* channel =
        GST_COLOR_BALANCE_CHANNEL(g_object_new(GST_TYPE_COLOR_BALANCE_CHANNEL, nullptr));
    channel->label = g_strdup(known.label);
    channel->min_value = -kChannelRange;
    channel->max_value = kChannelRange;
    list = g_list_append(list, channel);
  }
  return list;
}

}  // namespace lvds
