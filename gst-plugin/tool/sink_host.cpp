// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/sink_host.h"

#include <csignal>

#include "elements/own_plugin.h"
#include "ext/device.h"
#include "picture/input/property_text.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

volatile std::sig_atomic_t interrupted = 0;

GstElement* find_sink() {
  gst_init(nullptr, nullptr);
  load_own_plugin();
  if (GstElement* sink = gst_element_factory_make("lvdssink", nullptr)) return sink;
  throw Error(
      Error::Kind::NotFound,
      "GStreamer does not find lvdssink. Set GST_PLUGIN_PATH to the folder of libgstlvds.so.");
}

void set_property(GstElement* sink, const std::string& name, const std::string& text) {
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(sink), name.c_str());
  if (spec == nullptr || (spec->flags & G_PARAM_WRITABLE) == 0) {
    throw UsageError("lvdssink has no property '", name,
                     "' to set; gst-inspect-1.0 lvdssink lists them.");
  }
  if (!set_from_text(sink, spec, text)) {
    throw UsageError(name, " cannot be '", text, "'; gst-inspect-1.0 lvdssink lists its values.");
  }
}

Error error_in(GstMessage* message) {
  GError* error = nullptr;
  gst_message_parse_error(message, &error, nullptr);
  const Owned<GError, g_error_free> owner(error);
  if (g_strcmp0(G_OBJECT_TYPE_NAME(message->src), "GstLvdsSink") != 0 ||
      g_error_matches(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT) != FALSE)
    return {Error::Kind::Format, error->message};
  if (g_error_matches(error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE) != FALSE) {
    return {Error::Kind::Violation, error->message};
  }
  const bool input =
      error->domain == GST_RESOURCE_ERROR &&
      (error->code == GST_RESOURCE_ERROR_SETTINGS || error->code == GST_RESOURCE_ERROR_NOT_FOUND);
  return {input ? Error::Kind::Settings : Error::Kind::Device, error->message};
}

}  // namespace

Properties properties_in(const Arguments& arguments) {
  Properties properties;
  for (const char* name : {"panel", "device", "board", "mapping", "bit-depth", "snapshot"}) {
    if (arguments.has(name)) properties[name] = arguments.text(name);
  }
  return properties;
}

void protect_outputs(const Arguments& arguments, const Properties& properties) {
  for (const auto& [name, path] : properties) {
    const bool is_path = name == "device" && path != "auto" && path != "virtual";
    if (is_path || name == "snapshot" || name == "trace") protect(arguments, path);
  }
}

ObjectRef<GstElement> make_sink(const Properties& properties) {
  ObjectRef<GstElement> sink(GST_ELEMENT(gst_object_ref_sink(find_sink())));
  for (const auto& [name, value] : properties) set_property(sink.get(), name, value);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT})
    std::signal(signal, [](int) { interrupted = 1; });
  std::signal(SIGPIPE, SIG_IGN);
  return sink;
}

bool was_interrupted() { return interrupted != 0; }

std::string device_of(GstElement* sink) {
  gchar* device = nullptr;
  g_object_get(sink, "device", &device, nullptr);
  return device != nullptr ? take_string(device) : "auto";
}

bool writes_a_capture(GstElement* sink) {
  const std::string device = device_of(sink);
  return device != "auto" && device != "virtual" && ext::kind_of(device) == ext::DeviceKind::File;
}

std::string warning_in(GstMessage* message) {
  GError* warning = nullptr;
  gst_message_parse_warning(message, &warning, nullptr);
  return Owned<GError, g_error_free>(warning)->message;
}

bool take_messages(GstElement* pipeline, GstClockTime timeout, const Warned& warned) {
  const ObjectRef<GstBus> bus(gst_element_get_bus(pipeline));
  bool ended = false;
  for (; const MiniRef<GstMessage> message{gst_bus_timed_pop(bus.get(), timeout)}; timeout = 0) {
    if (message->type == GST_MESSAGE_ERROR) throw error_in(message.get());
    if (message->type == GST_MESSAGE_EOS) ended = true;
    if (message->type == GST_MESSAGE_LATENCY) gst_bin_recalculate_latency(GST_BIN(pipeline));
    if (message->type != GST_MESSAGE_WARNING) continue;
    warned ? warned(message->src, warning_in(message.get())) : note(warning_in(message.get()));
  }
  return ended;
}

}  // namespace lvds::tool
