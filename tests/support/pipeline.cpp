// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/support/pipeline.h"

#include <gst/app/gstappsrc.h>

#include <cmath>
#include <stdexcept>

namespace lvds::test {
namespace {

constexpr GstClockTime kHung = 200 * GST_SECOND;

Pipeline::BusError parse(GstMessage* message) {
  GError* error = nullptr;
  gchar* debug = nullptr;
  (message->type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(
      message, &error, &debug);
  const Owned<GError, g_error_free> owner(error);
  return {GST_MESSAGE_SRC_NAME(message), error->message,
          debug != nullptr ? take_string(debug) : ""};
}

}  // namespace

Pipeline::Pipeline(const std::string& description) {
  GError* failure = nullptr;
  GstElement* made = gst_parse_launch(description.c_str(), &failure);
  const Owned<GError, g_error_free> owner(failure);
  if (failure != nullptr) throw std::runtime_error(description + ": " + failure->message);
  pipeline_.reset(GST_ELEMENT(gst_object_ref_sink(made)));
}

GstElement* Pipeline::element(const char* name) const {
  GstElement* found = gst_bin_get_by_name(GST_BIN(get()), name);
  if (found == nullptr) throw std::runtime_error(std::string("no element named ") + name);
  gst_object_unref(found);
  return found;
}

void Pipeline::set(const char* property, const std::string& value, const char* name) const {
  gst_util_set_object_arg(G_OBJECT(element(name)), property, value.c_str());
}

void Pipeline::play() { gst_element_set_state(get(), GST_STATE_PLAYING); }

bool Pipeline::reach(GstState state) {
  return gst_element_set_state(get(), state) != GST_STATE_CHANGE_FAILURE &&
         gst_element_get_state(get(), nullptr, nullptr, kHung) % 2 ==
             GST_STATE_CHANGE_SUCCESS;  // or NO_PREROLL
}

void Pipeline::stop() {
  if (GST_STATE_TARGET(get()) > GST_STATE_READY) gst_element_set_state(get(), GST_STATE_READY);
  read_bus();
  gst_element_set_state(get(), GST_STATE_NULL);
}

void Pipeline::set_caps(const std::string& caps) const {
  const MiniRef<GstCaps> parsed(gst_caps_from_string(caps.c_str()));
  g_object_set(element("src"), "format", GST_FORMAT_TIME, "caps", parsed.get(), nullptr);
}

void Pipeline::push(BufferRef buffer) const {
  gst_app_src_push_buffer(GST_APP_SRC(element("src")), buffer.release());
}

void Pipeline::end_stream() const { gst_app_src_end_of_stream(GST_APP_SRC(element("src"))); }

// Up to the end of the stream or an error, whose type it returns; unknown at the timeout.
GstMessageType Pipeline::take_messages(GstClockTime timeout) {
  const ObjectRef<GstBus> bus(gst_element_get_bus(get()));
  while (const MiniRef<GstMessage> message{gst_bus_timed_pop(bus.get(), timeout)}) {
    if (message->type == GST_MESSAGE_LATENCY) gst_bin_recalculate_latency(GST_BIN(get()));
    if (message->type == GST_MESSAGE_WARNING) warnings.push_back(parse(message.get()).text);
    if (message->type == GST_MESSAGE_ERROR) errors.push_back(parse(message.get()));
    if (error.empty() && !errors.empty()) error = errors[0].text;
    if (gst_message_has_name(message.get(), "lvds-mode") != FALSE) {
      modes.emplace_back(gst_structure_copy(gst_message_get_structure(message.get())));
    }
    if (message->type == GST_MESSAGE_ERROR || message->type == GST_MESSAGE_EOS)
      return message->type;
  }
  return GST_MESSAGE_UNKNOWN;
}

void Pipeline::read_bus() {
  while (take_messages(0) != GST_MESSAGE_UNKNOWN) continue;
}

bool Pipeline::await_eos() {
  GstMessageType last = GST_MESSAGE_ERROR;
  while (last == GST_MESSAGE_ERROR) last = take_messages(kHung);
  return last == GST_MESSAGE_EOS;
}

std::string Pipeline::wait() {
  if (take_messages(kHung) == GST_MESSAGE_UNKNOWN && error.empty()) error = "the pipeline hangs";
  return error;
}

std::string Pipeline::run() {
  play();
  wait();
  stop();
  return error;
}

double number_in(const GstStructure* fields, const char* name) {
  const GValue* field = gst_structure_get_value(fields, name);
  GValue number = G_VALUE_INIT;
  g_value_init(&number, G_TYPE_DOUBLE);
  return field != nullptr && g_value_transform(field, &number) != FALSE
             ? g_value_get_double(&number)
             : NAN;
}

double Pipeline::stat(const char* field) const {
  GstStructure* stats = nullptr;
  g_object_get(element("sink"), "panel-stats", &stats, nullptr);
  return number_in(StructureRef(stats).get(), field);
}

bool Pipeline::await_stat(const char* field, double value) const {
  for (int tries = 0; tries < 30'000; ++tries) {
    if (stat(field) >= value) return true;
    g_usleep(2000);
  }
  return false;
}

}  // namespace lvds::test
