// SPDX-License-Identifier: LGPL-2.1-or-later
// lvdssink: the GObject shell around lvds::Sink.
#include "elements/elements.h"
#include "elements/qos.h"
#include "elements/sink.h"
#include "elements/sink_interfaces.h"
#include "elements/sink_negotiation.h"
#include "elements/sink_properties.h"
#include "ext/log.h"

struct GstLvdsSinkClass {
  GstVideoSinkClass parent_class;
};

G_DEFINE_TYPE_WITH_CODE(GstLvdsSink, gst_lvds_sink, GST_TYPE_VIDEO_SINK,
                        lvds::add_sink_interfaces(g_define_type_id))
// With no rank, so that autovideosink never takes a panel that it was not told to.
GST_ELEMENT_REGISTER_DEFINE(lvdssink, "lvdssink", GST_RANK_NONE, gst_lvds_sink_get_type())

namespace {

using lvds::guarded;

// Frames are asked for early, so one that is late by the render delay is still on time.
constexpr gint64 kMaxLateness = 80 * GST_MSECOND;

GstBaseSinkClass* base_class() { return GST_BASE_SINK_CLASS(gst_lvds_sink_parent_class); }

template <typename Work>
gboolean succeeds(gpointer self, Work work) {
  return static_cast<gboolean>(guarded(GST_ELEMENT_CAST(self), [&] { work(lvds_sink_of(self)); }));
}

GstStateChangeReturn change_state(GstElement* element, GstStateChange transition) {
  LVDS_LOG(Element, Info, GST_OBJECT_NAME(element), ": ", gst_state_change_get_name(transition));
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED &&
      succeeds(element, std::mem_fn(&lvds::Sink::start)) == FALSE) {
    lvds::flush_log();
    return GST_STATE_CHANGE_FAILURE;
  }
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS(gst_lvds_sink_parent_class)->change_state(element, transition);
  lvds_sink_of(element).set_ready(GST_STATE_TRANSITION_NEXT(transition) >= GST_STATE_READY);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING)
    succeeds(element, std::mem_fn(&lvds::Sink::play));
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    succeeds(element, std::mem_fn(&lvds::Sink::pause));
  if ((GST_STATE_TRANSITION_NEXT(transition) <= GST_STATE_READY &&
       transition != GST_STATE_CHANGE_NULL_TO_READY) ||
      (transition == GST_STATE_CHANGE_READY_TO_PAUSED && result == GST_STATE_CHANGE_FAILURE)) {
    succeeds(element, std::mem_fn(&lvds::Sink::stop));
    lvds::flush_log();
  }
  return result;
}

GstFlowReturn render(GstBaseSink* base, GstBuffer* buffer) {
  return guarded(GST_ELEMENT_CAST(base), GST_FLOW_ERROR,
                 [&] { return lvds_sink_of(base).render(buffer); });
}

GstFlowReturn chain(GstPad* pad, GstObject* self, GstBuffer* buffer) {
  const lvds::BufferRef kept(gst_buffer_ref(buffer));
  return guarded(GST_ELEMENT_CAST(self), GST_FLOW_ERROR, [&] {
    return lvds_sink_of(self).chain(buffer, [&] {
      return reinterpret_cast<GstLvdsSink*>(self)->base_chain(pad, self, buffer);
    });
  });
}

GstSample* screenshot(GstElement* self) { return lvds_sink_of(self).screenshot().release(); }

void constructed(GObject* object) {
  G_OBJECT_CLASS(gst_lvds_sink_parent_class)->constructed(object);
  lvds_sink_of(object).apply_defaults();
}

GstFlowReturn preroll(GstBaseSink* base, GstBuffer* buffer) {
  gboolean wanted = TRUE;
  g_object_get(base, "show-preroll-frame", &wanted, nullptr);
  if (wanted == FALSE) return GST_FLOW_OK;
  return guarded(GST_ELEMENT_CAST(base), GST_FLOW_ERROR,
                 [&] { return lvds_sink_of(base).preroll(buffer); });
}

gboolean set_caps(GstBaseSink* base, GstCaps* caps) {
  if (succeeds(base, [&](lvds::Sink& sink) { sink.set_caps(caps); }) == FALSE) return FALSE;
  return base_class()->set_caps(base, caps);
}

gboolean on_event(GstBaseSink* base, GstEvent* event) {
  succeeds(base, [&](lvds::Sink& sink) { sink.on_event(event); });
  return base_class()->event(base, event);
}

// A pause or a step during the drain goes back to the base class, as one in its own wait does.
GstFlowReturn wait_event(GstBaseSink* base, GstEvent* event) {
  GstFlowReturn flow = GST_FLOW_OK;
  do {
    flow = base_class()->wait_event(base, event);
    if (flow != GST_FLOW_OK || GST_EVENT_TYPE(event) != GST_EVENT_EOS) return flow;
    flow =
        guarded(GST_ELEMENT_CAST(base), GST_FLOW_ERROR, [&] { return lvds_sink_of(base).drain(); });
  } while (flow == lvds::Sink::kInterrupted);
  return flow;
}

gboolean on_query(GstBaseSink* base, GstQuery* query) {
  // The base class would ask with no filter, and so miss modifiers that have a parameter.
  if (GST_QUERY_TYPE(query) == GST_QUERY_ACCEPT_CAPS) {
    GstCaps* caps = nullptr;
    gst_query_parse_accept_caps(query, &caps);
    const lvds::MiniRef<GstCaps> taken(gst_pad_query_caps(base->sinkpad, caps));
    gst_query_set_accept_caps_result(query, gst_caps_is_subset(caps, taken.get()));
    return TRUE;
  }
  if (GST_QUERY_TYPE(query) == GST_QUERY_DRAIN || GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION) {
    succeeds(base, std::mem_fn(&lvds::Sink::release_buffers));
  }
  return base_class()->query(base, query);
}

GstPadProbeReturn on_upstream_event(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer self) {
  GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
  if (GST_EVENT_TYPE(event) == GST_EVENT_QOS)
    info->data = lvds::without_lead(event, lvds_sink_of(self).render_delay().lead());
  return GST_PAD_PROBE_OK;
}

void finalize(GObject* object) {
  auto* self = reinterpret_cast<GstLvdsSink*>(object);
  delete self->sink;
  g_list_free_full(self->channels, g_object_unref);
  G_OBJECT_CLASS(gst_lvds_sink_parent_class)->finalize(object);
}

}  // namespace

static void gst_lvds_sink_init(GstLvdsSink* self) {
  GstBaseSink* base = GST_BASE_SINK_CAST(self);
  self->sink = new lvds::Sink(base);
  self->channels = lvds::make_balance_channels();
  gst_base_sink_set_max_lateness(base, kMaxLateness);
  self->base_chain = GST_PAD_CHAINFUNC(base->sinkpad);
  gst_pad_set_chain_function(base->sinkpad, chain);
  gst_pad_add_probe(base->sinkpad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, on_upstream_event, self,
                    nullptr);
}

static void gst_lvds_sink_class_init(GstLvdsSinkClass* klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  G_OBJECT_CLASS(klass)->constructed = constructed;
  lvds::install_sink_properties(G_OBJECT_CLASS(klass));
  g_signal_new_class_handler("screenshot", G_TYPE_FROM_CLASS(klass),
                             static_cast<GSignalFlags>(G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION),
                             G_CALLBACK(screenshot), nullptr, nullptr, nullptr, GST_TYPE_SAMPLE, 0);

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  element->change_state = change_state;
  gst_element_class_set_static_metadata(
      element, "LCD panel sink", "Sink/Video/Hardware",
      "Drives a bare LVDS or RSDS panel: pixels, timing, power and backlight",
      "The gst-lvds authors");
  GstCaps* caps = lvds::make_template_caps();
  GST_MINI_OBJECT_FLAG_SET(caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_caps_unref(caps);

  GstBaseSinkClass* base = GST_BASE_SINK_CLASS(klass);
  base->set_caps = set_caps;
  base->preroll = preroll;
  base->render = render;
  base->event = on_event;
  base->wait_event = wait_event;
  base->query = on_query;
  base->propose_allocation = [](GstBaseSink* self, GstQuery* query) {
    return guarded(GST_ELEMENT_CAST(self), FALSE, [&] {
      return static_cast<gboolean>(lvds::propose_allocation(query, lvds_sink_of(self).offer()));
    });
  };
  base->get_caps = [](GstBaseSink* self, GstCaps* filter) {
    return guarded<GstCaps*>(GST_ELEMENT_CAST(self), nullptr, [&] {
      return lvds::offered_caps(lvds_sink_of(self).offer(), filter);
    });
  };
  base->unlock = [](GstBaseSink* self) { return succeeds(self, std::mem_fn(&lvds::Sink::unlock)); };
  base->unlock_stop = [](GstBaseSink* self) {
    return succeeds(self, std::mem_fn(&lvds::Sink::unlock_stop));
  };
}
