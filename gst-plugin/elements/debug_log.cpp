// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/debug_log.h"

#include <gst/gst.h>

#include <array>

#include "ext/log.h"

namespace lvds {
namespace {

// In the order of LogTopic.
constexpr std::array<std::array<const char*, 2>, 10> kTopics{{
    {"lvds", "LCD panels: states, events and errors, and all the other lvds categories"},
    {"lvdsnegotiation", "LCD panels: caps, buffer pools, link format and modes"},
    {"lvdsschedule", "LCD panels: the refresh of each frame, drops and underruns"},
    {"lvdsplanes", "LCD panels: which planes show the video, or why it is drawn"},
    {"lvdspower", "LCD panels: power sequence, pins and backlight"},
    {"lvdskms", "LCD panels: the KMS back end"},
    {"lvdsv4l2", "LCD panels: the V4L2 back end"},
    {"lvdsfbdev", "LCD panels: the framebuffer back end"},
    {"lvdsstream", "LCD panels: the stream, FIFO and capture back ends"},
    {"lvdsvirtual", "LCD panels: the virtual panel"},
}};

std::array<GstDebugCategory*, kTopics.size()> categories{};

// The topic's own, else `lvds`, so that one name gives a whole log. Null if neither wants the line.
GstDebugCategory* category_for(LogTopic topic, LogLevel level) {
  for (GstDebugCategory* category : {categories[static_cast<size_t>(topic)], categories[0]}) {
    if (category != nullptr &&
        gst_debug_category_get_threshold(category) >= static_cast<int>(level))
      return category;
  }
  return nullptr;
}

constexpr LogOutput kOutput{
    [](LogTopic topic, LogLevel level) { return category_for(topic, level) != nullptr; },
    [](LogTopic topic, LogLevel level, const Origin& origin, const std::string& text) {
      if (GstDebugCategory* category = category_for(topic, level)) {
        gst_debug_log(category, static_cast<GstDebugLevel>(level), origin.file, origin.function,
                      origin.line, nullptr, "%s", text.c_str());
      }
    }};

}  // namespace

void register_debug_categories() {
  for (size_t i = 0; i < kTopics.size(); ++i)
    GST_DEBUG_CATEGORY_INIT(categories[i], kTopics[i][0], 0, kTopics[i][1]);
  set_log_output(&kOutput);
}

}  // namespace lvds
