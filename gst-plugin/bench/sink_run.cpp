// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bench/sink_run.h"

#include <ctime>

#include "panel/error.h"
#include "picture/input/property_text.h"

namespace lvds::bench {
namespace {

// Enough to touch every buffer of the ring.
constexpr int kWarmUp = 8;

void set_property(GstElement* sink, const std::string& setting) {
  const size_t equals = setting.find('=');
  const std::string name = setting.substr(0, equals);
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(sink), name.c_str());
  if (equals == std::string::npos || spec == nullptr || (spec->flags & G_PARAM_WRITABLE) == 0) {
    throw settings_error("'", setting, "' does not set a property of lvdssink. Write NAME=VALUE; ",
                         "gst-inspect-1.0 lvdssink lists the names.");
  }
  const std::string text = setting.substr(equals + 1);
  if (!set_from_text(sink, spec, text)) {
    throw settings_error(name, " cannot be '", text,
                         "'; gst-inspect-1.0 lvdssink lists its values.");
  }
}

}  // namespace

double seconds_on(Clock clock) {
  timespec now{};
  clock_gettime(clock == Clock::Cpu ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_MONOTONIC, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

SinkRun::SinkRun(const Frames& frames, const Properties& properties)
    : frames_(frames),
      pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))),
      sink_(gst_element_factory_make("lvdssink", nullptr)) {
  if (sink_ == nullptr) {
    throw Error(
        Error::Kind::NotFound,
        "GStreamer does not find lvdssink. Set GST_PLUGIN_PATH to the folder of libgstlvds.so.");
  }
  gst_bin_add(GST_BIN(pipeline_.get()), sink_);
  for (const std::string& setting : properties) set_property(sink_, setting);
  g_object_set(sink_, "device", "/dev/null", "sync", FALSE, nullptr);
  pad_.reset(gst_element_get_static_pad(sink_, "sink"));

  // A failure leaves its message on the bus, where the first push finds it.
  gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  const MiniRef<GstCaps> caps(gst_video_info_to_caps(&frames.info));
  gst_pad_send_event(pad_.get(), gst_event_new_stream_start("bench"));
  gst_pad_send_event(pad_.get(), gst_event_new_caps(caps.get()));
  gst_pad_send_event(pad_.get(), gst_event_new_segment(&segment));
}

SinkRun::~SinkRun() { gst_element_set_state(pipeline_.get(), GST_STATE_NULL); }

bool SinkRun::has_ended(GstClockTime timeout) {
  const ObjectRef<GstBus> bus(gst_element_get_bus(pipeline_.get()));
  const MiniRef<GstMessage> message(gst_bus_timed_pop_filtered(
      bus.get(), timeout, static_cast<GstMessageType>(GST_MESSAGE_ERROR | GST_MESSAGE_EOS)));
  if (message && message->type == GST_MESSAGE_ERROR) {
    GError* error = nullptr;
    gst_message_parse_error(message.get(), &error, nullptr);
    const Owned<GError, g_error_free> owner(error);
    throw std::runtime_error(error->message);
  }
  return message != nullptr;
}

uint64_t SinkRun::shown() const {
  GstStructure* stats = nullptr;
  g_object_get(sink_, "panel-stats", &stats, nullptr);
  const StructureRef owner(stats);
  guint64 count = 0;
  if (stats != nullptr) gst_structure_get_uint64(stats, "frames-shown", &count);
  return count;
}

void SinkRun::push() {
  // The copy shares its memory.
  GstBuffer* buffer = gst_buffer_copy(frames_.ring[pushed_ % frames_.ring.size()].get());
  buffer->pts = gst_util_uint64_scale(pushed_++, GST_SECOND, 60);
  const GstFlowReturn flow = gst_pad_chain(pad_.get(), buffer);
  if (flow == GST_FLOW_OK) return;
  has_ended(GST_SECOND);
  throw std::runtime_error(cat("The sink refused a frame: ", gst_flow_get_name(flow), "."));
}

void SinkRun::play(int count) {
  for (int i = 0; i < count; ++i) push();
  // A panel that is slower than the frames leaves some out, so the count may stop short.
  constexpr double kPatience = 0.5;
  double last_change = seconds_on(Clock::Wall);
  for (uint64_t seen = shown(); seen < pushed_;) {
    has_ended(GST_MSECOND);
    const uint64_t now = shown();
    if (now != seen) last_change = seconds_on(Clock::Wall);
    seen = now;
    if (seconds_on(Clock::Wall) > last_change + kPatience) break;
  }
}

double SinkRun::ms_a_frame(int count, double seconds, Clock clock) {
  play(kWarmUp);
  const uint64_t before = shown();
  const double start = seconds_on(clock);
  for (int i = 0; i < count || seconds_on(clock) < start + seconds; ++i) push();
  gst_pad_send_event(pad_.get(), gst_event_new_eos());
  has_ended(GST_CLOCK_TIME_NONE);
  const double took = seconds_on(clock) - start;
  if (shown() == before) throw std::runtime_error("The sink showed none of the frames.");
  return 1000 * took / static_cast<double>(shown() - before);
}

}  // namespace lvds::bench
