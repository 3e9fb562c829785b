// SPDX-License-Identifier: LGPL-2.1-or-later
// The part of Sign that obeys `control`.
#include "picture/input/property_text.h"
#include "picture/input/video_frame.h"
#include "simulator/snapshot.h"
#include "tool/play/sign.h"

namespace lvds::tool {
namespace {

// Runs `work`, and throws the warning that `sink` posts from this thread meanwhile, if it does.
void throwing_warnings(GstElement* pipeline, GstElement* sink, const std::function<void()>& work) {
  static thread_local std::optional<std::string> heard;
  const ObjectRef<GstBus> bus(gst_element_get_bus(pipeline));
  const auto listen = +[](GstBus*, GstMessage* message, gpointer source) {
    if (message->src == source) heard = warning_in(message);
  };
  heard.reset();
  gst_bus_enable_sync_message_emission(bus.get());
  const gulong handler =
      g_signal_connect(bus.get(), "sync-message::warning", G_CALLBACK(listen), sink);
  work();
  g_signal_handler_disconnect(bus.get(), handler);
  gst_bus_disable_sync_message_emission(bus.get());
  if (heard) throw settings_error(*heard);
}

std::string png_of(GstSample* sample) {
  const VideoFormat format(gst_sample_get_caps(sample));
  MappedFrame frame(format.info, gst_sample_get_buffer(sample), GST_MAP_READ);
  const auto* bgrx = static_cast<const uint8_t*>(frame.get()->data[0]);
  std::vector<uint8_t> rgb(format.info.size / 4 * 3);
  for (size_t at = 0; at < rgb.size(); ++at) rgb[at] = bgrx[at / 3 * 4 + 2 - at % 3];
  return encode_png(rgb, format.info.width, format.info.height);
}

}  // namespace

void Sign::set(const std::string& name, const std::string& value) {
  if (name == "volume") {
    const std::optional<double> volume = parse_decimal(value);
    if (!volume || *volume < 0 || *volume > 1) throw settings_error("volume takes 0 to 1.");
    return g_object_set(player_.get(), "volume", *volume, nullptr);
  }
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(sink_.get()), name.c_str());
  const bool is_live = spec != nullptr && ((spec->flags & GST_PARAM_MUTABLE_PLAYING) != 0 ||
                                           name == "render-rectangle");
  if (!is_live || name == "linger") {
    throw settings_error("'", name,
                         "' is not a property that control can change. gst-inspect-1.0 lvdssink "
                         "says which are changeable in PLAYING.");
  }
  if (!with_value(spec, value, [](const GValue*) {}))
    throw settings_error(name, " cannot be '", value,
                         "'; gst-inspect-1.0 lvdssink lists its values.");
  GstElement* running = active_sink();
  if (running == nullptr) {
    deferred_[name] = value;
    return;
  }
  throwing_warnings(active_pipeline(), running, [&] { set_from_text(running, spec, value); });
  set_from_text(is_black_ ? sink_.get() : black_sink_.get(), spec, value);
}

// As a GstStructure, which `control` prints.
std::string Sign::stats() const {
  GstStructure* found = nullptr;
  gdouble dimming = 0;
  gboolean standby = FALSE;
  gdouble volume = 0;
  g_object_get(is_black_ ? black_sink_.get() : sink_.get(), "panel-stats", &found, "dimming",
               &dimming, "standby", &standby, nullptr);
  g_object_get(player_.get(), "volume", &volume, nullptr);
  const StructureRef fields(found);
  gst_structure_set(
      found, "item", G_TYPE_STRING, take_string(g_utf8_make_valid(item_.c_str(), -1)).c_str(),
      "paused", G_TYPE_BOOLEAN, static_cast<gboolean>(is_paused_), "standby", G_TYPE_BOOLEAN,
      standby, "dimming", G_TYPE_DOUBLE, dimming, "volume", G_TYPE_DOUBLE, volume, nullptr);
  return take_string(gst_structure_to_string(found));
}

std::string Sign::screenshot() const {
  GstSample* taken = nullptr;
  if (GstElement* running = active_sink())
    throwing_warnings(active_pipeline(), running,
                      [&] { g_signal_emit_by_name(running, "screenshot", &taken); });
  if (taken == nullptr) throw settings_error("The player is between two items. Try again.");
  return png_of(MiniRef<GstSample>(taken).get());
}

std::string Sign::obey(const Words& words) {
  std::string data;
  for (const std::string& word : words) {
    if (const size_t equals = word.find('='); equals != word.npos) {
      set(word.substr(0, equals), word.substr(equals + 1));
    } else if (word == "next" || word == "previous") {
      step_ += word == "next" ? 1 : -1;
    } else if (word == "pause" || word == "resume") {
      is_paused_ = word == "pause";
      gst_element_set_state(player_.get(), is_paused_ ? GST_STATE_PAUSED : GST_STATE_PLAYING);
    } else if ((word == "stats" || word == "screenshot") && data.empty()) {
      data = word == "stats" ? stats() : screenshot();
    } else {
      throw settings_error("'", word,
                           "' is none of PROPERTY=VALUE, next, previous, pause, resume, and one "
                           "stats or screenshot.");
    }
  }
  return data;
}

}  // namespace lvds::tool
